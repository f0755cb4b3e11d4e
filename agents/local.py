"""The in-memory transport: the same roles and messages, with no server and no waiting."""

import time
from collections import deque
from collections.abc import Callable, Iterable

from ..ontology.acl import Envelope
from .role import Role, RunFailed


def deliver_locally(
    main: Role, others: Iterable[Role], tap: Callable[[Envelope], None] | None = None
) -> None:
    """Run the roles until `main` has finished. When all are idle, the clock jumps to a deadline."""
    roles = {role.address: role for role in (*others, main)}
    now, queue, busy = time.time(), deque[Envelope](), main
    try:
        for busy in roles.values():
            queue += busy.start(now)
        while queue or not main.finished:
            if queue:
                message = queue.popleft()
                if tap:
                    tap(message)
                if receiver := roles.get(message.receiver):
                    busy = receiver
                    queue += busy.receive(message, now)
                continue
            waiting = [(at, role.address) for role in roles.values() if (at := role.deadline)]
            if not waiting:
                raise RunFailed("every agent is idle, and the run has not finished")
            now, address = min(waiting)
            busy = roles[address]
            queue += busy.wake(now)
    except (RunFailed, OSError):
        raise
    except Exception as error:
        raise RunFailed(f"{busy.address} crashed: {type(error).__name__}: {error}") from error
