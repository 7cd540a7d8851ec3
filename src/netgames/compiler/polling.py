"""Let Ctrl-C end a loop that the user wrote: each turn looks at `threads.HALT`."""

from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir as llvm_ir
from numba import types
from numba.core import analysis, compiler, compiler_machinery, ir, untyped_passes
from numba.extending import intrinsic

from netgames.compiler.threads import HALT

_SYMBOL = "netgames_halt"
llvm.add_symbol(_SYMBOL, HALT.ctypes.data)


@intrinsic
def _poll(typer: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word, module = llvm_ir.IntType(64), builder.module
        flag = module.globals.get(_SYMBOL) or llvm_ir.GlobalVariable(module, word, _SYMBOL)
        is_set = builder.icmp_signed("!=", builder.load_atomic(flag, "monotonic", 8), word(0))
        with builder.if_then(is_set, likely=False):
            context.call_conv.return_user_exc(builder, KeyboardInterrupt, ())
        return context.get_dummy_value()

    return types.none(), emit


@compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)
class _PollInLoops(compiler_machinery.FunctionPass):
    _name = "poll_in_loops"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        for header in analysis.compute_cfg_from_blocks(blocks).loops():
            block, place = blocks[header], blocks[header].loc
            function, result = (block.scope.make_temp(place) for _ in range(2))
            block.body[:0] = [
                ir.Assign(ir.Global("_poll", _poll, place), function, place),
                ir.Assign(ir.Expr.call(function, [], (), place), result, place),
            ]
        return True


class Polling(compiler.CompilerBase):
    """Numba's usual pipeline, with that look added."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_PollInLoops, untyped_passes.FixupArgs)
        passes.finalize()
        return [passes]
