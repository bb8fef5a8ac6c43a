"""Numba's compiler with one more pass, added as its manual describes."""

import gc
from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import ir, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.types.containers import BaseNamedTuple
from numba.core.untyped_passes import DeadBranchPrune, IRProcessing, ReconstructSSA

from islands.search.jit.shortcuts import Purpose, early_pruning, lean_library


@register_pass(mutates_CFG=True, analysis_only=False)
class _AbsentFieldsAreNone(FunctionPass):  # type: ignore[misc]
    """Numba drops the branch for an argument that is None, or a constant. This makes fields so."""

    _name = "absent_fields_are_none"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        absent = {
            (name, field)
            for name, kind in zip(code.arg_names, state.args, strict=True)
            if isinstance(kind, BaseNamedTuple)
            for field, part in zip(kind.fields, kind.types, strict=True)
            if part is types.none
        }
        found = types.none in state.args
        lines = (line for block in code.blocks.values() for line in block.find_insts(ir.Assign))
        for line in lines:
            read = line.value
            if getattr(read, "op", "") == "getattr" and (read.value.name, read.attr) in absent:
                line.value, found = ir.Const(None, read.loc), True
        if found and (prune := early_pruning()):
            prune(state)
        return found


@cache
def compiler_for(purpose: Purpose) -> type:
    class Compiler(CompilerBase):  # type: ignore[misc]
        def define_pipelines(self) -> list[Any]:
            passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
            passes.add_pass_after(_AbsentFieldsAreNone, IRProcessing)
            if not early_pruning():  # Only by then has Numba looked at the code anew.
                passes.add_pass_after(DeadBranchPrune, ReconstructSSA)
            passes.finalize()
            return [passes]

        def compile_extra(self, function: Callable[..., Any]) -> Any:
            if library := lean_library(purpose):
                self.state.library = library(self.state.targetctx.codegen(), function.__name__)
                self.state.library.enable_object_caching()
            collecting = gc.isenabled()
            gc.disable()  # Looking for cycles among Numba's objects takes a tenth of the time.
            try:
                return super().compile_extra(function)
            finally:
                if collecting:
                    gc.enable()

    return Compiler
