"""The one build step that pyproject.toml cannot state: the manual lives in docs/ and ships in the package."""

from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithManual(build_py):
    def run(self) -> None:
        super().run()
        self.copy_tree("docs/manual", str(Path(self.build_lib, "pvu_desk", "resources", "manual")))


setup(cmdclass={"build_py": BuildWithManual})
