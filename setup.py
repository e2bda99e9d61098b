"""Compiles the kernels. Everything else about the package is in pyproject.toml.

Cython translates each module of kernels to C once. The solver's modules are then compiled twice,
into the folders `portable` and `avx2`, of which `model/_kernels` chooses one when it is imported.

With AXIAL_BOUNDS_CHECKS=1 in the environment, the kernels check every index into an array.
"""

import copy
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

SUPPORT = Path("support/_kernels")
# The slowest to compile comes first, so that the others are compiled beside it.
KERNELS = [
    Path("model/_kernels/tree.pyx"),
    Path("model/_kernels/heuristics.pyx"),
    Path("model/_kernels/pricing.pyx"),
]
# These gain nothing from vector instructions, and have only one build.
PLAIN_KERNELS = [
    Path("combiner/_kernels/combining.pyx"),
    SUPPORT / "arrays.pyx",
    SUPPORT / "processor.pyx",
]
SHARED = "axial.support._kernels.cython_shared"  # Cython's own code for arrays, which all share.

HAS_BOUNDS_CHECKS = os.environ.get("AXIAL_BOUNDS_CHECKS") == "1"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": HAS_BOUNDS_CHECKS,
    "initializedcheck": HAS_BOUNDS_CHECKS,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "show_performance_hints": False,
}

IS_WINDOWS = sys.platform == "win32"
IS_X86 = sysconfig.get_platform().endswith(("x86_64", "amd64"))
# None of these flags lets the compiler reorder a sum, or assume that no number is infinite.
if IS_WINDOWS:
    FLAGS = ["/O2"]
    AVX2_FLAGS = ["/arch:AVX2"]
else:
    FLAGS = ["-O3", "-g0", "-fwrapv", "-fno-math-errno", "-fno-trapping-math"]
    FLAGS += ["-ffp-contract=fast", "-Wno-unused"]
    AVX2_FLAGS = ["-mavx2", "-mfma", "-mbmi", "-mbmi2", "-mpopcnt", "-mtune=haswell"]
BUILDS = {"portable": [], "avx2": AVX2_FLAGS} if IS_X86 else {"portable": []}


def lacks_compiler() -> bool:
    command = os.environ.get("CC") or sysconfig.get_config_var("CC")
    return not IS_WINDOWS and shutil.which(shlex.split(command)[0]) is None


def module_name(source: Path) -> str:
    return ".".join(["axial", *source.with_suffix("").parts])


def parts_of(source: Path) -> list[str]:
    """Return all files that a module is made of. It includes those in the folder of its name."""
    included = [*source.with_suffix("").glob("*.pxi"), *SUPPORT.glob("*.pxi"), *SUPPORT.glob("*.h")]
    return sorted(path.as_posix() for path in [source, *included])


def extension(name: str, source: Path | None, flags: list[str]) -> Extension:
    return Extension(
        name,
        sources=[] if source is None else [source.as_posix()],
        depends=[] if source is None else parts_of(source),
        include_dirs=[SUPPORT.as_posix()],
        define_macros=[("Py_LIMITED_API", "0x030B0000")],
        extra_compile_args=FLAGS + flags,
        py_limited_api=True,
    )


def extensions() -> list[Extension]:
    listed = []
    for source in KERNELS:
        package = module_name(source.parent)
        for build, flags in BUILDS.items():
            listed.append(extension(f"{package}.{build}.{source.stem}", source, flags))
    listed.append(extension(SHARED, None, []))
    return listed + [extension(module_name(source), source, []) for source in PLAIN_KERNELS]


class BuildKernels(build_ext):
    """Translates and compiles on all cores, and only what has changed."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()

    def run(self) -> None:
        if not Path(sysconfig.get_path("include"), "Python.h").exists():
            raise SystemExit(
                "axial cannot be compiled, because this Python has no header files. "
                "Install them with your system's package python3-dev or python3-devel."
            )
        super().run()

    def build_extensions(self) -> None:
        if lacks_compiler():
            self._use_zig()
        settings = self._write_settings()
        sources = [*KERNELS, None, *PLAIN_KERNELS]
        with ThreadPoolExecutor(self.parallel) as pool:
            translated = pool.map(lambda source: self._translate(source, settings), sources)
            self._c_files = dict(zip(sources, translated, strict=True))
        super().build_extensions()

    def build_extension(self, ext: Extension) -> None:
        # Each build has a copy of the C file, so that it also has an object file of its own.
        c_file = self._c_files[Path(ext.sources[0]) if ext.sources else None]
        translated = copy.copy(ext)
        translated.sources = [shutil.copy2(c_file, f"{c_file.with_name(ext.name)}.copy.c")]
        super().build_extension(translated)

    def copy_extensions_to_source(self) -> None:
        for source in KERNELS:
            for build in BUILDS:
                (source.parent / build).mkdir(exist_ok=True)
        super().copy_extensions_to_source()

    def _use_zig(self) -> None:
        """Compile with Zig's C compiler, for any processor of this machine's kind."""
        zig = [sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline"]
        undefined = ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else []
        self.compiler.set_executables(
            compiler_so=[*zig, "-fPIC", "-DNDEBUG"], linker_so=[*zig, "-shared", "-s", *undefined]
        )

    def _write_settings(self) -> Path:
        """Return a file that changes whenever the settings do, so that all is then built anew."""
        path = Path(self.build_temp, "settings.txt")
        path.parent.mkdir(parents=True, exist_ok=True)
        settings = repr([DIRECTIVES, FLAGS, BUILDS, self.compiler.executables])
        if not path.exists() or path.read_text() != settings:
            path.write_text(settings)
        return path

    def _translate(self, source: Path | None, settings: Path) -> Path:
        """Return the C file of a module, or for None that of Cython's shared code."""
        if source is None:
            c_file = Path(self.build_temp, "cython_shared.c")
            arguments = ["--generate-shared", c_file]
            parts = []
        else:
            c_file = Path(self.build_temp, f"{source.stem}.c")
            arguments = ["--shared", SHARED, "--module-name", module_name(source)]
            arguments += ["--output-file", c_file, source]
            parts = parts_of(source)
        if newer_group([settings, *parts], c_file):
            directives = ",".join(f"{name}={value}" for name, value in DIRECTIVES.items())
            command = [sys.executable, "-m", "cython", "--directive", directives, *arguments]
            subprocess.run(command, check=True)
        return c_file


setup(
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildKernels},
    setup_requires=["ziglang"] if lacks_compiler() else [],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
