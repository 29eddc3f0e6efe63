"""Loading a compiled kernel, from the user's cache folder or from a fresh compilation."""

import os
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from permheap.runtime.atomic import replacing
from permheap.runtime.budget import memory_left, report, reserve, show_memory, tick, time_left
from permheap.runtime.errors import InputError, LimitError
from permheap.runtime.isolation import child_environment
from permheap.runtime.machine import resident_memory

if TYPE_CHECKING:
    from subprocess import Popen

PREFIX = "permheap_"
_DIGEST_BYTES = 32
_BYTES_TO_COMPILE = 190 << 20


class Recipe(NamedTuple):
    """A kernel: the module that compiles it when run, its sources, and that run's environment."""

    purpose: str
    module: str
    sources: Sequence[Path]
    environment: tuple[tuple[str, str], ...] = ()


class Library(NamedTuple):
    """Machine code in this process. It lasts as long as this value does."""

    engine: Any

    def address(self, name: str) -> int:
        """Return the address of an entry point."""
        return int(self.engine.get_function_address(PREFIX + name))

    def function(self, name: str, *argument_types: Any) -> Callable[..., int]:
        """Return an entry point that gives an integer. It keeps this code alive."""
        import ctypes

        function: Any = ctypes.CFUNCTYPE(ctypes.c_int64, *argument_types)(self.address(name))
        function.library = self
        return cast("Callable[..., int]", function)


#: The kernels that cannot be built in this process, by purpose.
_failed: set[str] = set()


def processor() -> tuple[str, str]:
    """Return LLVM's name for this processor, and its features."""
    import llvmlite.binding as llvm

    if os.environ.get("PERMHEAP_GENERIC_CPU"):
        return "", ""
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        return "", ""


def target_machine() -> Any:
    """Return LLVM's description of this processor."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    cpu, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu, features, opt=3, codemodel="jitdefault", jit=True)


def _digest(data: bytes) -> bytes:
    from hashlib import sha256

    return sha256(data).digest()


def cache_file(recipe: Recipe) -> str:
    """Return a path that changes with the kernel's source, its compilers and the processor."""
    from importlib.metadata import version

    from platformdirs import user_cache_dir

    tools = version("numba"), version("llvmlite"), sys.platform, processor()
    key = repr((tools, recipe.environment)).encode()
    for source in (*recipe.sources, Path(__file__), Path(__file__).with_name("compiler.py")):
        key += source.read_bytes()
    folder = os.environ.get("PERMHEAP_CACHE") or user_cache_dir("permheap", appauthor=False)
    return os.path.join(os.path.abspath(folder), f"kernel-{_digest(key).hex()}.o")


def store(path: str, code: bytes) -> None:
    """Keep machine code for later runs, if the cache folder can be written."""
    with suppress(OSError, InputError, LimitError):
        os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
        with replacing(path) as file:
            file.write(code + _digest(code))


def stored(path: str) -> bytes | None:
    """Return the machine code that was kept, unless it is missing or damaged."""
    with suppress(OSError), open(path, "rb") as file:
        data = file.read()
        if _digest(data[:-_DIGEST_BYTES]) == data[-_DIGEST_BYTES:]:
            return data[:-_DIGEST_BYTES]
    return None


def _await(child: "Popen[bytes]") -> None:
    """The child ends when its input does. At a time limit it is told to fill the cache first."""
    import subprocess

    assert child.stdin
    with suppress(BrokenPipeError), child.stdin:
        try:
            while child.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    child.wait(0.05)
                reserve(resident_memory(child.pid))
                tick()
        except LimitError:
            if time_left() < 0:
                with suppress(OSError):
                    os.write(child.stdin.fileno(), b"go on")
            else:
                child.kill()
            raise


def _compiled(recipe: Recipe, cached: str) -> bytes:
    """Compile in a child, within the memory limit, and without the user's settings for numba."""
    import subprocess
    import tempfile

    if memory_left() < _BYTES_TO_COMPILE:
        needed = show_memory(resident_memory() + _BYTES_TO_COMPILE)
        raise MemoryError(f"compiling it needs a memory limit of about {needed}, once")
    report(f"compiling the {recipe.purpose} kernel; this happens once")
    ours = {key: text for key, text in child_environment().items() if not key.startswith("NUMBA_")}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        output, log = os.path.join(folder, "kernel.o"), os.path.join(folder, "log")
        with open(log, "wb") as errors:
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", recipe.module, output, cached],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                cwd=os.path.dirname(__file__),  # which has no .numba_config.yaml
                env=ours | dict(recipe.environment),
            )
        _await(child)
        if child.returncode or not os.path.exists(output):
            with open(log, encoding="utf-8", errors="replace") as file:
                raise OSError(["the compiler was killed", *file.read().strip().splitlines()][-1])
        with open(output, "rb") as compiled:
            return compiled.read()


def _linked(recipe: Recipe) -> Library:
    import llvmlite.binding as llvm

    llvm.check_jit_execution()
    cached = cache_file(recipe)
    code = stored(cached) or _compiled(recipe, cached)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return Library(engine)


def load(recipe: Recipe) -> Library | None:
    """Return a kernel; None if ``PERMHEAP_NO_KERNEL`` is set or, with a warning, if none."""
    if os.environ.get("PERMHEAP_NO_KERNEL") or recipe.purpose in _failed:
        return None
    try:
        return _linked(recipe)
    except (ImportError, OSError, MemoryError) as error:
        if not isinstance(error, MemoryError):  # a later limit may leave room
            _failed.add(recipe.purpose)
        message = f"the {recipe.purpose} kernel cannot be built, so that is far slower: {error}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
        return None


def load_function(
    purpose: str, kernel: ModuleType, name: str, *argument_types: Any
) -> Callable[..., int] | None:
    """Return a function of a kernel that is one module, and that its package's main compiles."""
    source = Path(str(kernel.__file__))
    sources = source, source.with_name("__main__.py")
    library = load(Recipe(purpose, str(kernel.__package__), sources))
    return library.function(name, *argument_types) if library else None
