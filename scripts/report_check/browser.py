"""Headless Chromium, driven through its DevTools pipe."""

import base64
import json
import os
import select
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

PATIENCE_SECONDS = 60
SCREEN_WIDTH = 1200
# It is the width of A4 between the page's margins, in CSS pixels.
PAPER_WIDTH = 680
A4_INCHES = {"paperWidth": 8.27, "paperHeight": 11.69}
READ_PAGE = Path(__file__).with_name("read_page.js").read_text(encoding="utf-8")


@dataclass
class Visit:
    # It is what read_page.js finds on screen.
    page: dict[str, Any]
    sections: dict[str, dict[str, Any]]
    # They are the addresses of all but the page itself and its own data.
    requests: list[str]
    overflows: list[str]
    # The types of the animation's pictures, on screen and on paper.
    animations: tuple[set[str], set[str]]
    printed_pages: list[str]


class Browser:
    def __init__(self, folder: Path) -> None:
        program = shutil.which("chromium") or shutil.which("chromium-browser")
        if program is None or shutil.which("pdftotext") is None:
            sys.exit("chromium and pdftotext (poppler-utils) must be installed")
        self.folder = folder
        flags = [
            "--headless",
            "--remote-debugging-pipe",
            f"--user-data-dir={folder / 'profile'}",
            "--disable-gpu",
            "--disable-dev-shm-usage",
            # A request is seen, but goes nowhere.
            "--disable-background-networking",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ]
        # The sandbox refuses to start as root, as in a container.
        if os.geteuid() == 0:
            flags.append("--no-sandbox")
        # The browser listens on descriptor 3, and answers on 4.
        self.process = subprocess.Popen(
            [
                "sh",
                "-c",
                'exec "$@" 3<&0 4>&1 </dev/null >/dev/null',
                "sh",
                program,
                *flags,
            ],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self.unread = bytearray()
        self.events: list[dict[str, Any]] = []
        self.count = 0
        self.session: dict[str, str] = {}

    def __enter__(self) -> Self:
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Network.enable")
        self.call("Page.enable")
        # The page must be harmless in a viewer that ignores its security policy.
        self.call("Page.setBypassCSP", enabled=True)
        return self

    def __exit__(self, *_: object) -> None:
        try:
            # It ends when its pipe is closed.
            self.process.communicate(timeout=PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        while b"\0" not in self.unread:
            is_ready = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0]
            piece = os.read(self.process.stdout.fileno(), 1 << 20) if is_ready else b""
            if not piece:
                sys.exit("the browser does not answer")
            self.unread += piece
        text, _, self.unread = self.unread.partition(b"\0")
        message: dict[str, Any] = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **params: object) -> Any:
        assert self.process.stdin
        self.count += 1
        request = {"id": self.count, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (answer := self.receive()).get("id") != self.count:
            pass
        if "error" in answer or "exceptionDetails" in answer["result"]:
            sys.exit(f"{method}: {answer}")
        return answer["result"]

    def read(self, medium: str, width: int) -> Any:
        self.call("Emulation.setEmulatedMedia", media=medium)
        metrics = {
            "width": width,
            "height": 900,
            "deviceScaleFactor": 1,
            "mobile": False,
        }
        self.call("Emulation.setDeviceMetricsOverride", **metrics)
        return self.call("Runtime.evaluate", expression=READ_PAGE, returnByValue=True)[
            "result"
        ]["value"]

    def print(self) -> list[str]:
        pdf = self.folder / "printed.pdf"
        pdf.write_bytes(
            base64.b64decode(self.call("Page.printToPDF", **A4_INCHES)["data"])
        )
        text = subprocess.run(
            ["pdftotext", "-raw", pdf, "-"], capture_output=True, check=True
        ).stdout
        return text.decode().split("\f")[:-1]

    def visit(self, path: Path) -> Visit:
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not any(
            event["method"] == "Page.loadEventFired" for event in self.events
        ):
            self.receive()
        screen, paper = (
            self.read("screen", SCREEN_WIDTH),
            self.read("print", PAPER_WIDTH),
        )
        printed_pages = self.print()
        sent = [
            event["params"]
            for event in self.events
            if event["method"] == "Network.requestWillBeSent"
        ]
        addresses = [params["request"]["url"] for params in sent]
        return Visit(
            page=screen,
            sections={section["name"]: section for section in screen["sections"]},
            requests=[
                url
                for url in addresses
                if url != path.as_uri() and not url.startswith("data:")
            ],
            overflows=screen["overflows"] + paper["overflows"],
            animations=(animation_types(screen), animation_types(paper)),
            printed_pages=printed_pages,
        )


def animation_types(page: dict[str, Any]) -> set[str]:
    sections = [
        section for section in page["sections"] if section["name"] == "Animation"
    ]
    return {kind for section in sections for kind in section["pictureTypes"]}
