"""The pages, as a real browser lays them out."""

import html
import json
import re
from pathlib import Path

from jobs import execute, need, run_with_store
from test_usage import RECORD, WATCHED, add_record

# The page allows no script of its own, so this one looks at it in a frame.
INSPECTOR = """<iframe src="page.html" width=1100 height=900 onload="
  const page = this.contentDocument, faults = [];
  const box = element => element.getBoundingClientRect();
  for (const drawing of page.querySelectorAll('svg')) {
    const frame = box(drawing), labels = [...drawing.querySelectorAll('text')];
    for (const label of labels) {
      const a = box(label);
      if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 ||
          a.bottom > frame.bottom + 1) faults.push('cut off: ' + label.textContent);
      for (const b of labels.filter(other => other !== label).map(box)) {
        if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2 &&
            Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2)
          faults.push('overlaps: ' + label.textContent);
      }
    }
  }
  document.body.textContent = JSON.stringify({faults, text: page.body.innerText,
    drawings: [...page.querySelectorAll('svg')].map(drawing => drawing.textContent)});
"></iframe>"""


def open_page():
    Path("inspector.html").write_text(INSPECTOR)
    browser = [need("chromium"), "--headless", "--no-sandbox", "--disable-gpu"]
    browser += ["--user-data-dir=profile", "--allow-file-access-from-files"]
    browser += ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"]
    told = execute([*browser, "--dump-dom", Path("inspector.html").resolve().as_uri()]).stdout
    page = json.loads(html.unescape(re.search("<body>(.*)</body>", told, re.DOTALL)[1]))
    assert page["faults"] == []
    return page["text"], page["drawings"]


def test_a_runs_page_names_its_job_leads_with_time_and_labels_its_axes(openmpi, build):
    command = ["env", "SLURM_JOB_ID=4711", "USER=u1", openmpi.app("halo"), "4x4", "cells=20000"]
    for _ in range(2):
        job = run_with_store(openmpi, 16, command, 4, store="store")
    build.georank("report", job.folder, "--html", "page.html")
    text, drawings = open_page()
    assert re.search(r"Job 4711 of u1 on 4 nodes, started on 20.*\s+Time: .*\s+Off-node", text)
    titles = ["time of a rank", *["receiving node"] * 2, *["axis 1"] * 2, "node3", "hops", "links"]
    assert len(drawings) == len(titles)
    assert all(title in drawing for title, drawing in zip(titles, drawings))


def test_the_page_of_usage_has_its_charts(build):
    for day in range(1, 29):
        job = {**RECORD["job"], "start": f"2026-02-{day:02}T00:00:00Z"}
        add_record(job=job, nodes=day)
        add_record(**WATCHED, job=job, program=f"<b>a rather long name of a program {day % 20}")
    build.georank("usage", "spool", "--html", "page.html")
    text, drawings = open_page()
    assert "56 jobs took" in text and "<b>a rather long name" in text
    assert len(drawings) == 5 and all("node-hours" in drawing for drawing in drawings)
