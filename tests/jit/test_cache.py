"""A damaged cache costs one more compilation, and nothing else."""

import errno

import pytest

from asmdsl import jit

pytestmark = pytest.mark.skipif(jit.IS_INTERPRETED, reason="nothing is compiled")


def double(number):
    return 2 * number


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda _: tmp_path)
    return tmp_path


def is_cached(number=21):
    """Load the kernel as a new process would, and run it."""
    compiled = jit.kernel(double)
    assert compiled(number) == 2 * number
    return bool(compiled.stats.cache_hits)


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = {
    "emptied": lambda content: b"",
    "truncated": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "one bit": flip_a_bit,
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_written_anew(files, damage, cache):
    assert not is_cached()
    (path,) = cache.rglob(files)
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert [is_cached(), is_cached()] == [False, True]


def test_a_file_that_holds_other_code_is_not_used(cache):
    assert not is_cached(21)
    (index,), (code,) = cache.rglob("*.nbi"), cache.rglob("*.nbc")
    for_whole_numbers = code.read_bytes()
    index.unlink()
    assert not is_cached(0.25)
    code.write_bytes(for_whole_numbers)
    assert [is_cached(0.25), is_cached(0.25)] == [False, True]


def test_a_kernel_runs_on_a_full_disk(cache, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("os.replace", refuse)
    assert not is_cached()
    assert not [path for path in cache.rglob("*") if path.is_file()]
