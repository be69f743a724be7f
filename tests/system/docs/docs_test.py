"""The manual shows only projects that takt accepts, and links only to what exists.

A complete project is an xml block that starts with `<project`. A block that follows a line such as
`<!-- file: pump.st -->` is saved under that name, beside the projects of its page.
"""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path
from urllib.parse import unquote

ROOT = Path(__file__).resolve().parents[3]
PAGES = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]

BLOCK = re.compile(r"^(?: *<!-- file: (?P<file>\S+) -->\n+)?"
                   r" *```(?P<language>\w*)\n(?P<text>.*?)^ *```$", re.MULTILINE | re.DOTALL)
PROJECT = re.compile(r"\s*(<\?xml[^>]*>\s*)?<project\b")
LINK = re.compile(r"\]\((?![a-z]+:)(?P<path>[^)#\s]*)(?:#(?P<anchor>[^)\s]*))?\)")


def prose_of(page: Path) -> str:
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page: Path) -> set[str]:
    """The names that GitHub gives to the page's headings."""
    anchors: set[str] = set()
    for heading in re.findall(r"^#+ +(.*)", prose_of(page), re.MULTILINE):
        name = re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
        numbered = (f"{name}-{number}" for number in range(1, len(anchors) + 1))
        anchors.add(next(free for free in (name, *numbered) if free not in anchors))
    return anchors


def save_examples(page: Path, folder: Path) -> list[Path]:
    """Returns the projects, each of which is named for its line in the page."""
    text = page.read_text(encoding="utf-8")
    projects = []
    for block in BLOCK.finditer(text):
        if block["file"]:
            (folder / block["file"]).write_text(block["text"], encoding="utf-8")
        if block["language"] == "xml" and PROJECT.match(block["text"]):
            line = text.count("\n", 0, block.start("text")) + 1
            projects.append(folder / f"{page.stem}-line-{line}.xml")
            projects[-1].write_text(block["text"], encoding="utf-8")
    return projects


class Projects(unittest.TestCase):
    def test_pass_check_without_a_warning(self) -> None:
        takt = os.environ.get("TAKT", ROOT / "build" / "takt")
        checked = 0
        for page in PAGES:
            with tempfile.TemporaryDirectory() as folder:
                for project in save_examples(page, Path(folder)):
                    done = subprocess.run([takt, "check", project], capture_output=True, text=True)
                    checked += 1
                    with self.subTest(project.name):
                        self.assertEqual((done.returncode, done.stderr), (0, ""), done.stderr)
        self.assertGreater(checked, 0)


class Links(unittest.TestCase):
    def test_lead_to_a_file_and_a_heading(self) -> None:
        links = [(page, link) for page in PAGES
                 for link in LINK.finditer(re.sub(r"`[^`\n]*`", "", prose_of(page)))]
        self.assertGreater(len(links), 0)

        for page, link in links:
            target = page.parent / unquote(link["path"]) if link["path"] else page
            with self.subTest(f"{page.name}: {link[0][2:-1]}"):
                self.assertTrue(target.exists(), "there is no such file")
                if link["anchor"] and target.suffix == ".md":
                    self.assertIn(link["anchor"], anchors_of(target))


if __name__ == "__main__":
    unittest.main()
