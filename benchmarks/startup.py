"""How soon `lonja --help` answers, against importing the heavy libraries."""

import subprocess
import sys

from peers import LONJA, best_seconds, verdict


def seconds(*command: object) -> float:
    run = [str(part) for part in command]
    return best_seconds(lambda: subprocess.run(run, check=True, stdout=subprocess.DEVNULL), 10)


if __name__ == "__main__":
    ours, heavy = seconds(LONJA, "--help"), seconds(sys.executable, "-c", "import pandas, spade")
    print(f"lonja --help {ours:.3f} s; importing pandas and spade {heavy:.3f} s")
    verdict(f"{ours / heavy:.2f} of the time (target a third)", ours <= heavy / 3)
