"""Follows every link of the pages in a folder and under its docs/, to its file and its heading.

    links.py FOLDER
"""

import re
import sys
from pathlib import Path


def prose_of(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), flags=re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def fault_of(root, page, link):
    path, _, anchor = link.partition("#")
    target = (page.parent / path).resolve() if path else page
    if not target.exists() or not target.is_relative_to(root):
        return "leads to no file of the project"
    if anchor and anchor not in anchors_of(target):
        return "leads to no heading"
    return None


def main(root):
    links = [
        (page, link)
        for page in sorted([*root.glob("*.md"), *root.glob("docs/**/*.md")])
        for link in re.findall(r"\]\(([^)]+)\)", re.sub(r"`[^`\n]*`", "", prose_of(page)))
        if not re.match(r"https?:", link)
    ]
    dead = [
        f"{page.relative_to(root)}: {link} {fault}"
        for page, link in links
        if (fault := fault_of(root, page, link))
    ]
    print(*dead, f"{len(links)} links, {len(dead)} dead", sep="\n")
    return 1 if dead or not links else 0


sys.exit(main(Path(sys.argv[1]).resolve()))
