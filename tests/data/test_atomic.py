import pytest

from tsrepro.data.atomic import replacing


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    def write(text, error=None):
        with replacing(tmp_path / "file.txt") as draft:
            draft.write_text(text)
            if error:
                raise error

    write("old")
    with pytest.raises(OSError, match="full"):
        write("half", OSError("full"))
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("file.txt", "old")]
