"""File objects, as the functions that the native module calls."""

import io
from collections.abc import Callable
from typing import Any, Protocol

_CHUNK = 1 << 20


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | str: ...


class Writable(Protocol):
    def write(self, data: Any, /) -> object: ...


def reader(file: Readable, encoding: str | None) -> Callable[[], bytes]:
    def read() -> bytes:
        data = file.read(_CHUNK)
        if isinstance(data, str):
            if encoding is not None:
                raise ValueError("`encoding` is for bytes, so open the file in binary mode")
            return data.encode("utf-8", "surrogateescape")
        return bytes(memoryview(data))

    return read


def writer(file: Writable) -> Callable[[bytes], None]:
    # Some wrappers of text files, such as tempfile's, are no TextIOBase.
    is_text = isinstance(file, io.TextIOBase) or getattr(file, "encoding", None) is not None

    def write(data: bytes) -> None:
        if is_text:
            file.write(data.decode())
            return
        while data:
            count = file.write(data)
            # Only an unbuffered file may take part of the data.
            if not isinstance(file, io.RawIOBase):
                return
            if not isinstance(count, int) or count <= 0:
                raise BlockingIOError("the file takes no more data")
            data = data[count:]

    return write
