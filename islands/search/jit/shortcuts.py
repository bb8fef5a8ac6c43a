"""What Numba's internals save. Each shortcut is left out if this version lacks what it needs.

- No kernel allocates, so reference counting is switched off. That lets related arrays travel
  together in a NamedTuple at no cost.
- Left alone, Numba would optimise each kernel and emit machine code for it, then do so again
  inside each of its callers, all the way up. Only entry points ever run, so the others stop at
  LLVM's intermediate form, which halves the time of a cold start.
- One version of a kernel serves all integers, and a cache is loaded without the compiler.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pkgutil import resolve_name
from types import SimpleNamespace
from typing import Any, Literal, TypeAlias

import numba

from islands.system import may_lean_on

Purpose: TypeAlias = Literal["linking", "running", "vectors"]
"""Code is to be linked into other code, or run; and if run, it may be worth vectorising."""


def internal(*names: str) -> Any:
    """The first of these parts of `numba.core`, if all are there and may be used. Else None."""
    if may_lean_on("numba"):
        with suppress(ImportError, AttributeError):
            first, *_ = (resolve_name(f"numba.core.{name}") for name in names)
            return first
    return None


@cache
def options(purpose: Purpose) -> dict[str, bool]:
    wanted = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": purpose == "linking"}
    wanted["no_rewrites"] = bool(early_pruning())
    return {key: wanted[key] for key in wanted if internal(f"cpu:CPUTargetOptions.{key}")}


@cache
def early_pruning() -> Callable[[Any], None] | None:
    """Drops dead branches at once, after which no kernel needs Numba's rewriting."""
    prune, define = internal("analysis:dead_branch_prune"), internal("ir_utils:build_definitions")

    def run(state: Any) -> None:
        state.func_ir._definitions = define(state.func_ir.blocks)
        prune(state.func_ir, state.args)

    return run if prune and define else None


@cache
def can_widen() -> bool:
    return bool(internal("dispatcher:Dispatcher.get_call_template"))


def widened(dispatcher: Any) -> Any:
    """Let one version serve every width of integer, as `int` in an annotation suggests."""
    resolve, whole = dispatcher.get_call_template, (numba.types.Integer, numba.types.Boolean)

    def resolve_widened(types: Sequence[Any], keywords: Any) -> Any:
        return resolve([numba.int64 if isinstance(t, whole) else t for t in types], keywords)

    dispatcher.get_call_template = resolve_widened
    return dispatcher


def load_quickly(dispatcher: Any) -> None:
    """Numba would first import all that it can compile, which takes half a second."""
    needs = ("caching:Cache._load_overload", "caching:Cache._guard_against_spurious_io_errors")
    if not (internal(*needs) and (store := getattr(dispatcher, "_cache", None))):
        return

    def load_overload(signature: Any, context: Any) -> Any:
        with store._guard_against_spurious_io_errors():
            return store._load_overload(signature, context)

    store.load_overload = load_overload


@cache
def lean_library(purpose: Purpose) -> Any:
    """A class of code library that does no more than `purpose` needs, or None."""
    methods = ("_optimize_functions", "_optimize_final_module", "_finalize_final_module")
    usual = internal(
        "codegen:JITCodeLibrary",
        "codegen:CPUCodegen._pass_builder",
        "codegen:CPUCodegen._module_pass_manager",
        "codegen:ll.create_new_module_pass_manager",
        *(f"codegen:JITCodeLibrary.{method}" for method in methods),
    )
    if usual is None:
        return None
    from llvmlite.binding import create_new_module_pass_manager

    class Running(usual):  # type: ignore[misc, valid-type]
        def _optimize_functions(self, module: Any) -> None:
            """Just enough to shrink what is copied into callers. The rest can wait until then."""
            module.data_layout = self._codegen._data_layout
            passes, builder = create_new_module_pass_manager(), self._codegen._pass_builder()
            passes.add_sroa_pass()
            passes.add_instruction_combine_pass()
            passes.add_simplify_cfg_pass()
            passes.run(module, builder)

        def _optimize_final_module(self) -> None:
            """One round. Higher levels take longer to compile, and make a step no faster."""
            vectors = purpose == "vectors"
            passes, builder = self._codegen._module_pass_manager(
                opt=3 if vectors else 1, loop_vectorize=vectors
            )
            passes.run(self._final_module, builder)

    class Linking(Running):
        codegen = SimpleNamespace(set_env=lambda name, environment: None)

        def _optimize_final_module(self) -> None:
            pass

        def _finalize_final_module(self) -> None:
            self._finalized = True

    return Linking if purpose == "linking" else Running
