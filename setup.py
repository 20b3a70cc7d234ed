"""Builds the extension module with CMake. pyproject.toml has the rest of the package.

With TANDEM_BUILD set to a folder that CMake has configured with TANDEM_PYTHON_MODULE, that build is
used as it is.
"""
import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent
WORK = Path("build", "wheel")


def configure(build: Path) -> None:
    options = ["-DCMAKE_BUILD_TYPE=Release", "-DTANDEM_TESTS=OFF", "-DTANDEM_INSTALL=OFF",
               "-DTANDEM_PYTHON_MODULE=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    try:
        import pybind11
        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    except ImportError:  # CMake looks for the system's.
        pass
    # The cache of an earlier build may name an interpreter or an environment that is gone.
    subprocess.run(["cmake", "--fresh", "-S", ROOT, "-B", build, *options], check=True)


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        given = os.environ.get("TANDEM_BUILD")
        build = Path(given or Path(self.build_temp, "cmake")).resolve()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        try:
            if not given:
                configure(build)
            subprocess.run(["cmake", "--build", build, "--target", "tandem_python", "-j", jobs],
                           check=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"{error}\nOn Debian, `scripts/install-packages build python` installs all "
                     "that the build needs.")
        target = Path(self.get_ext_fullpath(extension.name))
        self.mkpath(str(target.parent))
        self.copy_file(str(build / "python" / "tandem" / target.name), str(target))


WORK.mkdir(parents=True, exist_ok=True)
setup(version=re.findall(r"tandem VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("tandem._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": str(WORK)}, "egg_info": {"egg_base": str(WORK)}})
