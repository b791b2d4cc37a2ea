"""Thirty visitors on one server, and its memory over fifty uploads.

The visitors speak Streamlit's own protocol, since thirty browsers would measure the browsers.
"""

import argparse
import asyncio
import random
import time
from itertools import pairwise
from math import inf, nan
from typing import Any

import numpy as np
import pandas as pd
import psutil
import requests
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState

from benchmarks.common import genes, machine, table
from tests.browser.driver import serve

SETS = ("breast_cancer", "pbmc", "wine", "digits", "multi_sector", "highdim")
VISITORS, WITH_UPLOADS, PAUSE = 30, 6, 10.0


class Visitor:
    def __init__(self, url: str) -> None:
        self.url, self.query, self.session = url, "", ""
        self.widgets: dict[str, Any] = {}
        self.heard = b""  # all that the server has sent

    async def connect(self, query: str) -> None:
        address = self.url.replace("http", "ws") + "/_stcore/stream"
        self.socket = await websockets.connect(address, max_size=None, ping_interval=None)
        self.query = query
        await self.run(until=0)

    async def run(self, *changed: WidgetState, until: float = inf) -> tuple[float, ...]:
        """Seconds to the first chart, to the scores of VPOS and the ranking, and to PFA's.

        NaN stands for scores that waited for a click, and for PFA's if the time is up first.
        """
        request = BackMsg()
        request.rerun_script.query_string = self.query
        request.rerun_script.widget_states.widgets.extend(changed)
        start, times = time.perf_counter(), {}
        await self.socket.send(request.SerializeToString())
        while not (await self._next()).HasField("new_session"):  # the run that was overtaken
            pass
        while True:
            left = until - time.perf_counter() if "PCA ranking" in times else inf
            try:
                message = await asyncio.wait_for(self._next(), None if left == inf else left)
            except TimeoutError:
                break
            element = message.delta.new_element
            kind = element.WhichOneof("type")
            assert kind != "exception", element
            assert element.alert.format != element.alert.ERROR, element
            if kind in ("bidi_component", "plotly_chart"):  # the player draws images by itself
                times.setdefault(kind, time.perf_counter() - start)
            elif kind == "metric" and "predicted" in element.metric.body:
                times.setdefault(element.metric.label.strip("*"), time.perf_counter() - start)
            elif kind in ("number_input", "file_uploader"):
                widget = getattr(element, kind)
                self.widgets[widget.id.rpartition("-")[2].partition("_")[0]] = widget
            if message.HasField("script_finished") and message.script_finished == 0:
                break
        chart = times.get("plotly_chart") or times["bidi_component"]
        return chart, times.get("PCA ranking", nan), times.get("PFA", nan)

    async def move(self, name: str, chance: random.Random, until: float) -> tuple[float, ...]:
        """Through the slider's box, which takes any number and so repeats fewer settings."""
        state = WidgetState(id=self.widgets[name].id, int_value=chance.randint(2, 40))
        return await self.run(state, until=until)

    async def upload(self, name: str, content: bytes) -> None:
        request = BackMsg()
        request.file_urls_request.request_id, request.file_urls_request.session_id = (
            "1",
            self.session,
        )
        request.file_urls_request.file_names.append(name)
        await self.socket.send(request.SerializeToString())
        while not (message := await self._next()).HasField("file_urls_response"):
            pass
        urls = message.file_urls_response.file_urls[0]
        await asyncio.to_thread(self._put, urls.upload_url, name, content)
        state = WidgetState(id=self.widgets["upload"].id)
        info = state.file_uploader_state_value.uploaded_file_info
        info.add(name=name, size=len(content), file_id=urls.file_id, file_urls=urls)
        await self.run(state, until=0)

    def _put(self, path: str, name: str, content: bytes) -> None:
        with requests.Session() as http:
            http.trust_env = False
            token = http.get(f"{self.url}/_stcore/health").cookies["_streamlit_xsrf"]
            files, headers = {"file": (name, content)}, {"X-Xsrftoken": token}
            http.put(self.url + path, files=files, headers=headers).raise_for_status()

    async def _next(self) -> ForwardMsg:
        raw: Any = await self.socket.recv()
        self.heard += raw
        message = ForwardMsg.FromString(raw)
        self.session = message.new_session.initialize.session_id or self.session
        if message.HasField("page_info_changed"):
            self.query = message.page_info_changed.query_string
        return message


def own_table(number: int, samples: int, count: int) -> bytes:
    """Its names are found in no other visitor's."""
    names = [f"secret{number:02}_{j}" for j in range(count)]
    return (
        pd.DataFrame(genes(samples, count) + number, columns=names)
        .round(3)
        .to_csv(index=False)
        .encode()
    )


async def attend(url: str, number: int, moves: int) -> list[tuple[float, ...]]:
    chance, visitor = random.Random(number), Visitor(url)
    await asyncio.sleep(number * PAUSE / VISITORS)
    await visitor.connect(f"data={SETS[number % len(SETS)]}")
    if number < WITH_UPLOADS:
        await visitor.upload(
            f"secret{number:02}.csv", await asyncio.to_thread(own_table, number, 60, 2000)
        )
    seconds, start = [], time.perf_counter()
    times = [start + PAUSE * (move + chance.uniform(-0.3, 0.3)) for move in range(1, moves + 2)]
    for now, then in pairwise(times):
        await asyncio.sleep(now - time.perf_counter())
        seconds.append(await visitor.move(chance.choice("kd"), chance, then))
    seen = [other for other in range(WITH_UPLOADS) if b"secret%02d" % other in visitor.heard]
    assert seen == [number] * (number < WITH_UPLOADS), f"visitor {number} saw the data of {seen}"
    await visitor.socket.close()
    return seconds


async def lesson(url: str, moves: int) -> np.ndarray:
    return np.concatenate(await asyncio.gather(*(attend(url, n, moves) for n in range(VISITORS))))


async def uploads(url: str, pid: int) -> dict[int, int]:
    visitor, memory = Visitor(url), {}
    await visitor.connect("")
    for number in range(1, 51):
        await visitor.upload(f"table{number}.csv", own_table(number, 200, 5000))
        visitor.heard = b""
        memory[number] = psutil.Process(pid).memory_info().rss // 10**6
    await visitor.socket.close()
    return {number: size for number, size in memory.items() if number in (1, 10, 20, 30, 40, 50)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-uploads", action="store_true", help="leave out the fifty uploads")
    parser.add_argument("--moves", type=int, default=12, help="by each visitor")
    asked = parser.parse_args()
    print(machine())
    with serve() as server:
        seconds = asyncio.run(lesson(server.url, asked.moves))
        own = psutil.Process(server.pid)
        spent = sum(sum(each.cpu_times()[:2]) for each in (own, *own.children())) / len(seconds)
        assert "Traceback" not in server.log(), server.log()
    titles = "the animation", "the scores of VPOS and the ranking", "PFA's score"
    rows = [
        [title, *(f"{value:.2f}" for value in np.nanpercentile(own, [50, 95, 100]))]
        for title, own in zip(titles, seconds.T, strict=True)
    ]
    print(table([f"{len(seconds)} moves, seconds until", "median", "95%", "slowest"], rows))
    clicked, dropped = np.isnan(seconds[:, 1:]).mean(axis=0)
    print(f"After {clicked:.0%} of moves, the scores waited for a click.")
    print(f"After {dropped - clicked:.0%}, the visitor moved on before PFA's score was in.")
    print(f"The server spent {spent:.2f} processor seconds a move.\n", flush=True)
    if asked.no_uploads:
        return
    with serve() as server:
        memory = asyncio.run(uploads(server.url, server.pid))
    print(table(["uploads of 200 × 5,000", *map(str, memory)], [["server's MB", *memory.values()]]))


if __name__ == "__main__":
    main()
