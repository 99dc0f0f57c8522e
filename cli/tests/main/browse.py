"""Opens a report in Chromium, makes each LABEL=OPTION choice, and prints what shows as JSON."""

import json
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright


def visible_lines(page: Page) -> list[str]:
    return sorted(page.locator("tr.finding:visible td:first-child").all_inner_texts())


def main(report: str, *choices: str) -> None:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        requests: list[object] = []
        page.on("request", lambda request: requests.append(request))
        page.goto(Path(report).as_uri())
        text, lines = page.inner_text("main"), [visible_lines(page)]
        for choice in choices:
            label, option = choice.split("=")
            page.locator("label", has_text=label).locator("select").select_option(label=option)
            lines.append(visible_lines(page))
        seen = {
            "title": page.title(),
            "text": text,
            "lines": lines,
            "injected": page.locator("script, b").count(),
            "requests": len(requests),
        }
    print(json.dumps(seen))


if __name__ == "__main__":
    main(*sys.argv[1:])
