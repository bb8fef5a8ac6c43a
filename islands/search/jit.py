"""How kernels are compiled.

No kernel allocates, so Numba's reference counting is switched off. That lets related arrays
travel together in a NamedTuple at no cost.

Left alone, Numba would optimise each kernel and emit machine code for it, then do so again inside
each of its callers, all the way up. Only entry points ever run, so the others stop at LLVM's
intermediate form, which halves the time of a cold start. This leans on Numba's internals, and is
why pyproject.toml holds it to one minor version.

A field of a tuple may be None, as `problem.fleet` is for most benchmarks. Code under
`if problem.fleet is not None` is then not compiled, so a search pays only for what it has.

Under `NUMBA_DISABLE_JIT=1` nothing is compiled, and the kernels run as they are written.
"""

import gc
from collections.abc import Callable, Sequence
from functools import cache
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from llvmlite.binding import create_new_module_pass_manager
from numba.core import ir
from numba.core.analysis import dead_branch_prune
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.types import Boolean, Integer, none
from numba.core.types.containers import BaseNamedTuple
from numba.core.untyped_passes import IRProcessing

from islands.search.cache import cache_dir
from islands.search.interpreted import interpreted

Function = TypeVar("Function", bound=Callable[..., Any])

IS_INTERPRETED = bool(numba.config.DISABLE_JIT)

_OPTIONS = {
    "_nrt": False,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
}


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """The code of an entry point. With no references to count, one round of optimising will do."""

    level, vectorises = 1, False
    """Higher levels take longer to compile, and make a step no faster."""

    def _optimize_functions(self, module: Any) -> None:
        """Just enough to shrink what is copied into callers. The rest can wait until then."""
        module.data_layout = self._codegen._data_layout
        passes, builder = create_new_module_pass_manager(), self._codegen._pass_builder()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, builder)

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager(
            opt=self.level, loop_vectorize=self.vectorises
        )
        passes.run(self._final_module, builder)


class _VectorLibrary(_Library):
    level, vectorises = 3, True


class _LinkOnlyLibrary(_Library):
    """Code to link into other code, and never to run by itself."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


@register_pass(mutates_CFG=True, analysis_only=False)
class _PruneAbsentFields(FunctionPass):  # type: ignore[misc]
    """Numba drops the branch for an argument that is None. This does so for its fields too."""

    _name = "prune_absent_fields"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        arguments = dict(zip(code.arg_names, state.args, strict=True))
        absent = {
            (name, field)
            for name, kind in arguments.items()
            if isinstance(kind, BaseNamedTuple)
            for field, part in zip(kind.fields, kind.types, strict=True)
            if part is none
        }
        found = none in arguments.values()
        lines = (line for block in code.blocks.values() for line in block.find_insts(ir.Assign))
        for line in lines:
            read = line.value
            if getattr(read, "op", "") == "getattr" and (read.value.name, read.attr) in absent:
                line.value, found = ir.Const(None, read.loc), True
        if found:
            code._definitions = build_definitions(code.blocks)
            dead_branch_prune(code, state.args)
        return found


class _Compiler(Compiler):  # type: ignore[misc]
    library = _Library

    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_PruneAbsentFields, IRProcessing)
        passes.finalize()
        return [passes]

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        collecting = gc.isenabled()
        gc.disable()  # Looking for cycles among Numba's objects takes a tenth of the time.
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class _VectorCompiler(_Compiler):
    library = _VectorLibrary


class _LinkOnlyCompiler(_Compiler):
    library = _LinkOnlyLibrary


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it can compile, which takes half a second."""
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call, into each of its callers."""
    return _linked(function, inline=True)


def subroutine(function: Function) -> Function:
    """Compile a long kernel that has many callers just once. Each copy would slow a cold start."""
    return _linked(function, inline=False)


def _linked(function: Function, *, inline: bool) -> Function:
    if IS_INTERPRETED:
        return function
    dispatcher = numba.njit(
        forceinline=inline, no_cpython_wrapper=True, pipeline_class=_LinkOnlyCompiler, **_OPTIONS
    )(function)
    resolve = dispatcher.get_call_template

    def resolve_widened(types: Sequence[Any], keywords: Any) -> Any:
        """One version serves every width of integer, as `int` in an annotation suggests."""
        widened = [numba.int64 if isinstance(t, Integer | Boolean) else t for t in types]
        return resolve(widened, keywords)

    dispatcher.get_call_template = resolve_widened
    return cast(Function, dispatcher)


def view(function: Function) -> Function:
    """Compile a function that returns a record of an array. A real call would return a copy."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and cache it."""
    return _cached(function, _Compiler)


def vectorised(function: Function) -> Function:
    """Compile an entry point whose inner loops are worth turning into vector instructions."""
    return _cached(function, _VectorCompiler)


def _cached(function: Function, compiler: type[_Compiler]) -> Function:
    if IS_INTERPRETED:
        return cast(Function, interpreted(function))

    @cache
    def dispatcher(variant: str) -> Any:
        """Numba's index of a cache has no lock, so what may compile at once gets folders apart."""
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(cache_dir() / variant)
        try:
            compiled = numba.njit(pipeline_class=compiler, **_OPTIONS)(function)
            compiled._cache = _Cache(function)
            return compiled
        finally:
            numba.config.CACHE_DIR = usual

    def call(first: Any, *others: Any) -> Any:
        absent = (name for name in getattr(first, "_fields", ()) if getattr(first, name) is None)
        compiled = dispatcher("-".join(["without", *absent]))
        try:
            return compiled(first, *others)
        except OSError:  # The disk is too full to cache it, but it has been compiled.
            return compiled(first, *others)

    return cast(Function, call)
