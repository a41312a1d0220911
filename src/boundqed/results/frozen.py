"""Data that is immutable all the way down, and pickles that outlive a change of layout."""

from collections.abc import ItemsView, Iterator, Mapping
from dataclasses import MISSING, dataclass, fields
from typing import Any, TypeVar

V = TypeVar("V")
Class = TypeVar("Class", bound=type)

_PLAIN = (float, int, str, type(None))


class FrozenMap(Mapping[str, V]):
    """A read-only dictionary that, unlike a mapping proxy, can be hashed, copied and pickled."""

    __slots__ = ("_items",)

    def __init__(self, items: Mapping[str, V]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> V:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def items(self) -> ItemsView[str, V]:
        return self._items.items()  # many times faster than the one that is inherited

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self._items,)  # the record that holds it freezes it again


def freeze(data: Any) -> Any:
    """An immutable copy of nested dictionaries and lists."""
    if type(data) in _PLAIN:
        return data
    if isinstance(data, Mapping):
        return FrozenMap({str(k): v if type(v) is float else freeze(v) for k, v in data.items()})
    if isinstance(data, list | tuple):
        return tuple(freeze(item) for item in data)
    return float(data) if isinstance(data, float) else data  # sheds NumPy's subclass of float


@dataclass(frozen=True)
class Record:
    """Freezes the containers that it is given."""

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, freeze(value))

    def __setstate__(self, state: Mapping[str, Any]) -> None:
        """A pickle of an earlier release lacks the later fields, which take their defaults."""
        for field in fields(self):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            object.__setattr__(self, field.name, state.get(field.name, default))
        self.__post_init__()


def public(cls: Class) -> Class:
    """Pickles name this class as `boundqed.NAME`, wherever it is defined."""
    cls.__module__ = "boundqed"
    return cls
