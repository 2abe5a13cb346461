"""The one plug-in registry. Built-in parts register exactly as a third party's do."""

from collections.abc import Mapping
from importlib.metadata import entry_points
from typing import Any, Generic, TypeVar, cast

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from finance.errors import InputError, blame
from finance.spec import Spec, suggest

S = TypeVar("S", bound=Spec)
C = TypeVar("C", bound=type[Spec])


class Registry(Generic[S]):
    """Subclasses of `base`, by the default value of their field `tag`.

    `Annotated[base, registry]` is the type of a key that takes any of them. Classes that are published under
    the entry-point group `firmbid.<group>` are found when first needed.
    """

    def __init__(self, base: type[S], tag: str, group: str) -> None:
        self.base, self.tag, self.group = base, tag, group
        self._classes: dict[str, type[S]] = {}
        self._forms: dict[tuple[str, str], type[S]] = {}
        self._discovered = False

    def register(self, cls: C) -> C:
        """Add a class. Usable as a decorator."""
        if not issubclass(cls, self.base) or not isinstance(name := cls.model_fields[self.tag].default, str):
            raise TypeError(f"{cls.__name__} must subclass {self.base.__name__} and give `{self.tag}` a default.")
        known = self._classes.get(name, cls)
        if (known.__module__, known.__qualname__) != (cls.__module__, cls.__qualname__):
            raise TypeError(f"The {self.tag} '{name}' is taken by {known.__module__}. Choose another name.")
        self._classes[name] = cls
        return cast(C, cls)

    def register_form(self, cls: type[S], key: str) -> None:
        """Add a second class for a name. It is chosen where the mapping has `key`."""
        self._forms[cls.model_fields[self.tag].default, key] = cls

    def forms(self) -> list[type[S]]:
        """Every class, second ones included."""
        return [*self.classes().values(), *self._forms.values()]

    def classes(self) -> dict[str, type[S]]:
        """Every known class by name, installed plug-ins included."""
        if not self._discovered:
            self._discovered = True
            for entry in entry_points(group=f"firmbid.{self.group}"):
                with blame(f"The installed plug-in '{entry.name}'"):
                    self.register(entry.load())
        return dict(self._classes)

    def build(self, data: object) -> S:
        """The part that a mapping describes. A bare name stands for the part with its defaults."""
        if isinstance(data, self.base):
            return data
        if isinstance(data, str):
            data = {self.tag: data}
        if not isinstance(data, Mapping) or self.tag not in data:
            raise InputError(f"'{self.tag}' is missing. Add it, with one of: {', '.join(sorted(self.classes()))}.")
        name = str(data[self.tag])
        if name not in self._classes and name not in self.classes():
            raise InputError(f"Unknown {self.tag} '{name}'. {suggest(name, self._classes)}", self.tag)
        form = next(
            (cls for (own, key), cls in self._forms.items() if own == name and key in data), self._classes[name]
        )
        return form.model_validate(data)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.build)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        classes = self.classes()
        generate = handler.generate_json_schema.generate_inner  # also runs the classes' own schema hooks
        forms = [{"allOf": [generate(cls.__pydantic_core_schema__)], "required": [self.tag]} for cls in self.forms()]
        return {"anyOf": [{"enum": sorted(classes)}, *forms]}
