"""Quicker forms of two standard tools, for the records that a market makes by the million."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from functools import update_wrapper
from inspect import signature
from typing import Any, Generic, TypeVar, dataclass_transform

Value = TypeVar("Value")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[Value]) -> type[Value]:
    """A frozen dataclass that is made in a third of the time, since it does not set its fields one call at a time."""
    made: Any = dataclass(frozen=True)(cls)
    own, usual = fields(made), made.__init__
    parameters = [each.name for each in own if not each.kw_only]
    if by_keyword := [each.name for each in own if each.kw_only]:
        parameters += ["*", *by_keyword]
    lines = [f"def __init__(self, {', '.join(parameters)}):", "values = self.__dict__"]
    scope: dict[str, Any] = {}
    for each in own:
        name = value = each.name
        if each.default_factory is not MISSING:
            scope[f"new_{name}"], scope["unset"] = each.default_factory, signature(usual).parameters[name].default
            value = f"new_{name}() if {name} is unset else {name}"
        lines.append(f"values['{name}'] = {value}")
    if hasattr(made, "__post_init__"):
        lines.append("self.__post_init__()")
    exec("\n    ".join(lines), scope)  # as `dataclass` itself does
    made.__init__ = update_wrapper(scope["__init__"], usual)
    made.__init__.__defaults__, made.__init__.__kwdefaults__ = usual.__defaults__, usual.__kwdefaults__
    return cls


class cached(Generic[Value]):
    """`functools.cached_property` without the lock that it takes before Python 3.12."""

    def __init__(self, method: Callable[[Any], Value]) -> None:
        self._method, self._name, self.__doc__ = method, method.__name__, method.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._name] = self._method(instance)
        return value
