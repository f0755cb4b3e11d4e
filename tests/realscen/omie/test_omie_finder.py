import subprocess
import sys
import zipfile
from datetime import date

import pytest
from omie_files import write_day, write_prices

from lonja.realscen.omie import Kind, files, find_files, read_bids, read_prices
from lonja.scenarios.faults import InputError

DAY = date(2025, 6, 21)


def zipped(target, paths, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(target, "w", method) as archive:
        for path in paths:
            archive.write(path, f"junio/{path.name.swapcase()}")
            archive.writestr(f"__MACOSX/._{path.name}", "resource fork")
    return target


def test_highest_version_comes_first_wherever_it_is(tmp_path):
    root = tmp_path / "downloads"
    write_prices(root, DAY, [2] * 24, version=2)
    write_prices(root / "a" / "b", DAY, [9] * 24, version=9)
    zipped(root / "prices.ZIP", [write_prices(tmp_path, DAY, [10] * 24, version=10)])
    (root / "notes.txt").write_text("not a market file")
    (root / "a" / "loop").symlink_to(root)
    found = find_files(root)
    assert [file.version for file in found.files] == [10, 9, 2]
    assert set(read_prices(found.best(Kind.PRICES, DAY)).price) == {10}
    assert found.days("marginalpdbc") == [DAY]
    assert found.best(Kind.PRICES, date(2025, 6, 22)) is None
    assert not found.faults


def test_a_zipped_day_reads_as_the_folder_does(tmp_path):
    folder = write_day(tmp_path / "day", DAY)
    archive = zipped(tmp_path / "cab_202506.zip", folder.iterdir())
    loose, packed = (read_bids(*find_files(place).bid_files(DAY)) for place in (folder, archive))
    assert packed.equals(loose)


@pytest.mark.parametrize("name", ["{}.3", "{} (1).3", "{}.3 (1)", "{}.3.txt"])
def test_names_that_browsers_give(tmp_path, name):
    (tmp_path / name.format("Det_20250621")).touch()
    (file,) = find_files(tmp_path).files
    assert (file.kind, file.day, file.version) == (Kind.DET, DAY, 3)


def test_renamed_files_are_known_by_content(tmp_path):
    days = [date(2025, 3, 10), DAY]
    for day in days:
        write_day(tmp_path, day)
    named = {(file.kind, file.day) for file in find_files(tmp_path).files}
    for number, path in enumerate(sorted(tmp_path.iterdir())):
        path.rename(tmp_path / f"download{number}")
    found = find_files(tmp_path)
    assert {(file.kind, file.day) for file in found.files} == named
    assert [len(read_bids(*found.bid_files(day))) for day in days] == [120, 120]


def test_a_bad_archive_is_reported_and_loses_no_other_file(tmp_path):
    write_day(tmp_path, DAY)
    (tmp_path / "det_202507.zip").write_bytes(b"PK\x03\x04 cut")
    zipped(tmp_path / "outer.zip", [tmp_path / "det_202507.zip"])
    found = find_files(tmp_path)
    assert found.days(Kind.CAB) == [DAY]
    cut, nested = map(str, found.faults)
    assert "det_202507.zip: cannot be read" in cut
    assert "unpack the outer one" in nested


def test_what_is_missing_is_named(tmp_path):
    (write_day(tmp_path, DAY) / "DET_20250621.1").unlink()
    with pytest.raises(InputError, match="DET_20250621 file is missing"):
        find_files(tmp_path).bid_files(DAY)
    with pytest.raises(InputError, match="nowhere: there is no such folder"):
        find_files(tmp_path / "nowhere")
    with pytest.raises(InputError, match=r"marginalpdbc_20250622.1: there is no such file"):
        read_prices(tmp_path / "marginalpdbc_20250622.1")


def test_size_is_bounded_on_disk_and_in_archives(tmp_path, monkeypatch):
    zipped(tmp_path / "prices.zip", [write_prices(tmp_path, DAY, [1] * 24)])
    monkeypatch.setattr(files, "MOST_BYTES", 100)
    loose, packed = find_files(tmp_path).files
    for file in (loose, packed):
        with pytest.raises(InputError, match="too large"):
            read_prices(file)


def test_compression_that_cannot_be_bounded_is_refused(tmp_path):
    archive = zipped(tmp_path / "p.zip", [write_prices(tmp_path, DAY, [1] * 24)], zipfile.ZIP_BZIP2)
    with pytest.raises(InputError, match="unpack"):
        read_prices(find_files(archive).files[0])


def test_exact_columns_need_no_pandas(tmp_path):
    script = (
        "import sys; from lonja.realscen.omie import bids, find_files;"
        "found = find_files(sys.argv[1]); bids.parse_bids(*found.bid_files(found.days('CAB')[0]));"
        "assert not {'pandas', 'xlrd'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, write_day(tmp_path, DAY)], check=True)
