"""Work that depends on a network's design alone is not done again after an edit of its values."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from numpy.typing import NDArray

T = TypeVar("T")
_LARGEST_KEY = 4_000_000  # bytes; beyond it, memory matters more than a quick edit


class LastResult(Generic[T]):
    """Matched on the exact bytes of the inputs. Results are shared, so nobody may change them."""

    def __init__(self) -> None:
        self._last: tuple[object, T] | None = None

    def get(self, arrays: tuple[NDArray[Any], ...], options: object, compute: Callable[[], T]) -> T:
        if sum(array.nbytes for array in arrays) > _LARGEST_KEY:
            return compute()
        key, last = (options, [array.tobytes() for array in arrays]), self._last  # read once: threads share it
        if last is None or last[0] != key:
            last = self._last = (key, compute())
        return last[1]
