"""The HTML report, as Chromium lays it out."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from .helpers import AUDIT, HOSTILE

# A frame gives the report a phone's width, which is narrower than Chromium lets a window be.
PROBE = """<iframe style="width: 360px" srcdoc="%s"></iframe><pre></pre><script>
onload = async () => {
  const frame = document.querySelector("iframe").contentWindow, page = frame.document;
  const shown = () => [...page.querySelectorAll(".claim")].filter((claim) => claim.offsetHeight).length;
  const seen = { title: page.querySelector("h1").textContent, before: shown() };
  seen.overflow = page.documentElement.scrollWidth - page.documentElement.clientWidth;
  seen.heights = [...page.querySelectorAll(".formula math")].map((math) => math.getBoundingClientRect().height);
  seen.figure = page.querySelector("figure img").naturalWidth;
  page.querySelector("#show-verified").click();
  seen.after = shown();
  Object.defineProperty(frame.navigator, "clipboard", { value: { writeText: async (text) => (seen.copied = text) } });
  page.querySelector(".copy").click();
  seen.folded = page.querySelectorAll("details:not([open])").length;
  frame.dispatchEvent(new Event("beforeprint"));
  seen.foldedInPrint = page.querySelectorAll("details:not([open])").length;
  document.querySelector("pre").textContent = JSON.stringify(seen);
};
</script>"""
FIGURE = "[[figure]]\nset = { r = 1, K = 3, a = 1, e = 1, m = 1 }\n"


@pytest.fixture
def page(run, write, tmp_path):
    run("report", write("a.toml", f"title = '''{HOSTILE}'''\n{AUDIT}{FIGURE}"), "--no-pdf")
    return (tmp_path / "reports/a/report.html").read_text(encoding="utf-8")


def test_it_is_one_file_with_findings_first(page):
    assert not re.search(r"(src|href)=\"(?!#|data:)", page) and "<math" in page
    assert page.index('id="summary"') < page.index('id="claims"') < page.index('id="model1"')


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_it_works_on_a_phone(page, write, tmp_path):
    flags = "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update"
    flags += " --disable-sync --disable-quic" + " --no-sandbox" * (os.geteuid() == 0)
    probe = write("probe.html", '<meta charset="utf-8">' + PROBE % html.escape(page))
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", probe.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.findall(r"<pre>(.*?)</pre>", dom)[-1]))
    assert seen["title"] == HOSTILE and seen["overflow"] == 0 and min(seen["heights"]) > 5 and seen["figure"] > 0
    assert (seen["before"], seen["after"], seen["folded"], seen["foldedInPrint"]) == (3, 1, 2, 0)
    assert "K" in seen["copied"]
