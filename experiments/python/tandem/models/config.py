"""A transformer's config.json, read strictly: no size is guessed, and none goes unread."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from .families import FAMILIES
from .layers import whole_number

# Keys that change the products wherever they have an effect.
_STRUCTURAL = re.compile(r"expert|moe|lora_rank|head_dim|kv_heads|head_kv|key_value_heads"
                         r"|multi_query|cross_att|pruned_heads|block_configs|per_layer|kv_shared"
                         r"|medusa|mamba|ssm_|adapter|sparse_attention|^index_|draft_vocab"
                         r"|vision_config|vision_tower")


class Config:
    def __init__(self, entries: Mapping[str, Any]) -> None:
        self.model_type = entries.get("model_type")
        if not isinstance(self.model_type, str) or self.model_type not in FAMILIES:
            fault = (f"model_type {self.model_type!r} is not known" if self.model_type
                     else "there is no model_type")
            raise InputError(f"{fault}; export the model to ONNX, or give the config of one of "
                             + ", ".join(sorted(FAMILIES)))
        self.family = FAMILIES[self.model_type]
        self._entries = entries
        self._read = set(self.family.ignored)

    def get(self, key: str, default: Any = None) -> Any:
        """The value under Llama's key or the family's own. A null gives `default`."""
        keys = list(dict.fromkeys([self._own(key), key]))
        self._read.update(keys)
        if key == "intermediate_size":  # no family takes it as a second name for its own
            del keys[1:]
        values = [self._entries[name] for name in keys if name in self._entries]
        value = values[0] if values else self.family.defaults.get(key)
        return default if value is None else value

    def size(self, key: str, default: int | None = None, least: int = 1) -> int:
        value = self.get(key, default)
        if value is None:
            raise InputError(f"{self._own(key)} is missing; add it")
        size = whole_number(self._own(key), value, least)
        if self._entries.get(key) not in (None, size):
            raise InputError(f"{key} is {self._entries[key]!r}, but {self.model_type} goes by "
                             f"{self._own(key)}, which gives {size}; make them agree")
        return size

    def nullable_size(self, key: str) -> int:
        """A size whose null means that there is no such part, and which may not be omitted."""
        return self.size(key, 0 if key in self._entries else None, least=0)

    def typed(self, key: str, default: Any) -> Any:
        """A value of the same type as its default."""
        value = self.get(key, default)
        if not isinstance(value, type(default)):
            raise InputError(f"{key} is {value!r}; give a {type(default).__name__}")
        return value

    def expect(self, key: str, *allowed: object) -> None:
        if self.get(key) not in (None, *allowed):
            raise self.unhandled(key)

    def refuse_unread(self) -> None:
        for key, value in self._entries.items():
            if value and key not in self._read and _STRUCTURAL.search(str(key)):
                raise self.unhandled(key)

    def unhandled(self, key: str) -> InputError:
        return InputError(f"{self._own(key)} = {self.get(key)!r:.80} is not counted for "
                          f"{self.model_type}; export the model to ONNX, or remove the key "
                          "if it changes no product")

    def _own(self, key: str) -> str:
        return self.family.keys.get(key, key)
