#!/usr/bin/env python3
"""Checks that each relative link in the Markdown pages leads to a file, and to a heading of it if it names one."""

import re
import subprocess
import sys
from pathlib import Path


def prose(page: Path) -> str:
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), flags=re.MULTILINE)
    slugs = {re.sub(r"\]\(.*?\)|[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
    return slugs | set(re.findall(r'<a name="(.*?)"', prose(page)))


def leads_somewhere(page: Path, link: str) -> bool:
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def main() -> int:
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", "*.md"]
    pages = map(Path, subprocess.check_output(listing, text=True).splitlines())
    broken = [
        f"{page}: the link to {link} leads nowhere"
        for page in pages
        for link in re.findall(r"(?<!\\)\]\((?!https?:)([^)\s]+)\)", prose(page))
        if not leads_somewhere(page, link)
    ]
    for line in broken:
        print(line, file=sys.stderr)
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
