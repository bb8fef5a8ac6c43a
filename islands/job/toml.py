"""Writing the little TOML that a job file needs."""

import json
from typing import Any

_WIDTH = 100


def assignment(key: str, value: Any) -> str:
    """A list that is too long for one line gets one for each item."""
    line = f"{key} = {_written(value)}"
    if len(line) <= _WIDTH or not isinstance(value, list):
        return line
    return "\n".join([f"{key} = [", *(f"    {_written(item)}," for item in value), "]"])


def _written(value: Any) -> str:
    """What JSON has for text and numbers is TOML too."""
    if isinstance(value, dict):
        items = (f"{_written(key)} = {_written(item)}" for key, item in value.items())
        return f"{{ {', '.join(items)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_written, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")
