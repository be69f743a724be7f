"""Compiles each source file by itself, and each header that no source file includes first.

It checks only the syntax and the types, and generates no code. With ccache, a file is compiled
again only if it or one of its headers has changed.
"""

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build" / "includes"
FOLDERS = ("cli", "runtime", "blocks", "tests", "bench")
INCLUDE = re.compile(r'^#include\s*([<"])(.+?)[>"]', re.MULTILINE)
LAUNCHER = ["ccache"] if shutil.which("ccache") else []
ENVIRONMENT = os.environ | {
    "CCACHE_BASEDIR": str(ROOT), "CCACHE_NOHASHDIR": "1", "CCACHE_DEPEND": "1"}

Commands = dict[Path, list[str]]


def read_commands() -> Commands:
    """The compiler and its options for each source file, without the input and the output."""
    commands = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        commands[Path(entry["file"]).resolve()] = words[:words.index("-o")]
    return commands


def first_include(source: Path, command: list[str]) -> Path | None:
    """The project's header that `source` includes before any other header, if there is one."""
    match = INCLUDE.search(source.read_text(encoding="utf-8"))
    if not match or match[1] == "<":
        return None

    folders = [source.parent, *(Path(word[2:]) for word in command if word.startswith("-I"))]
    candidates = (folder / match[2] for folder in folders)
    return next((header.resolve() for header in candidates if header.exists()), None)


def command_for(file: Path, commands: Commands) -> list[str] | None:
    """A header gets the options of the nearest source file in its CMake target."""
    if file.suffix == ".cpp":
        return commands.get(file)

    for folder in file.parents:
        sources = [source for source in commands if folder in source.parents]
        if sources:
            return [*commands[min(sources, key=lambda it: len(it.parts))], "-x", "c++-header"]
        if (folder / "CMakeLists.txt").exists():
            break
    return None


def errors_in(file: Path, commands: Commands) -> str:
    """Empty if the file compiles."""
    command = command_for(file, commands)
    if command is None:
        return f"{file}: error: no CMake target has compiler options for this file\n"

    # The build reports the warnings, and looking for them takes time.
    dependencies = "-".join(file.relative_to(ROOT).parts) + ".d"
    options = ["-w", "-fsyntax-only", "-MD", "-MF", dependencies]
    done = subprocess.run([*LAUNCHER, *command, *options, str(file)], cwd=BUILD, env=ENVIRONMENT,
                          capture_output=True, text=True, errors="replace")
    return "" if done.returncode == 0 else f"{file} does not compile by itself:\n{done.stderr}"


def files_in(path: Path) -> list[Path]:
    files = path.rglob("*") if path.is_dir() else [path]
    return [file.resolve() for file in files if file.suffix in (".cpp", ".hpp") and file.exists()]


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/check-includes", description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT / name for name in FOLDERS],
                        metavar="FILE_OR_FOLDER", help="everything by default")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="one for each processor by default")
    options = parser.parse_args()

    files: set[Path] = set()
    for path in options.paths:
        if not (found := files_in(path)):
            parser.error(f"found no C++ file at {path}")
        files.update(found)

    commands = read_commands()
    covered = {first_include(file, commands[file]) for file in files if file in commands}
    units = sorted(file for file in files if file not in covered)

    failures = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        for errors in pool.map(lambda file: errors_in(file, commands), units):
            print(errors, end="", file=sys.stderr)
            failures += bool(errors)

    print(f"check-includes: {len(units) - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
