"""Open viewers of the public page, and what they cost the results. `bench/run viewers` runs this."""
import http.client
import json
import math
import os
import random
import socket
import subprocess
import sys
import tempfile
import threading
import time
from datetime import datetime, timezone
from pathlib import Path
from statistics import median

SENSORS, SIDE, ROUNDS = 200, 10, 15
PAGE = ["/public.html", "/places.css", "/public.js", "/places.js", "/api/outlines", "/api/bulletin"]
CONFIG = """name: viewers
variables: [pm25]
quantities: {pm25: {unit: µg/m³, thresholds: [25], bands: eu-aqi}}
input: {sensor: id, time: time, position: [lon, lat]}
window: {size: 1h, grace: 0s}
space: {bounds: [[10, 11], [50, 51]], distance: great-circle}
field: {model: learn, grids: on-demand, forecast: [1h, 6h], areas: areas.json}
periods: {}
warnings: [{variable: pm25, above: 25}]
dashboard: {public: true}
"""
TOKEN = {"Authorization": "Bearer bench"}


def district(k):
    ring = [[10 + (k % SIDE + 0.5 + 0.49 * math.cos(a * math.pi / 50)) / SIDE, 50 + (k // SIDE + 0.5 + 0.49 * math.sin(a * math.pi / 50)) / SIDE] for a in range(100)]
    return {"properties": {"name": f"District {k}"}, "geometry": {"type": "Polygon", "coordinates": [ring + ring[:1]]}}


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def ask(connection, path, body=None, headers=None):
    """Like a browser, it opens its connection again if the server has closed it meanwhile."""
    for last in (False, True):
        try:
            connection.request("POST" if body else "GET", path, body, {"Accept-Encoding": "gzip", **(headers or {})})
            reply = connection.getresponse()
            return reply.status, reply.read()
        except (OSError, http.client.HTTPException):
            connection.close()
            if last:
                return 0, b""


def view(port, delay, pause, stop, answers):
    connection, paths = http.client.HTTPConnection("127.0.0.1", port, timeout=25), PAGE
    while not stop.wait(delay):
        for path in paths:
            began = time.monotonic()
            answers.append((ask(connection, path)[0], time.monotonic() - began))
        paths, delay = PAGE[-1:], pause * random.uniform(0.8, 1.2)
    connection.close()


def run(launcher, viewers):
    port, places, hours = free_port(), [(random.random(), random.random()) for _ in range(SENSORS)], iter(range(10**6))
    first = (time.time() // 3600 - 200) * 3600
    operator = http.client.HTTPConnection("127.0.0.1", port, timeout=120)

    def start(hour):
        return datetime.fromtimestamp(first + 3600 * hour, timezone.utc).strftime("%Y-%m-%dT%H:%M:%SZ")

    def send():
        """The seconds from sending an hour's readings until the hour before is final in the API."""
        hour, began = next(hours), time.monotonic()
        rows = "".join(f"s{i},{start(hour + 0.5)},{10 + x},{50 + y},{20 + 8 * x + 5 * math.sin(hour / 4) + random.gauss(0, 1)}\n" for i, (x, y) in enumerate(places))
        assert ask(operator, "/api/readings", "id,time,lon,lat,pm25\n" + rows, TOKEN)[0] == 200
        while hour and b'"final":true' not in ask(operator, f"/api/areas?area=District+0&window={start(hour - 1)}", None, TOKEN)[1]:
            time.sleep(0.05)
        return time.monotonic() - began

    with tempfile.TemporaryDirectory(prefix="fieldstream-bench") as folder:
        Path(folder, "areas.json").write_text(json.dumps({"features": [district(k) for k in range(SIDE * SIDE)]}))
        Path(folder, "config.yaml").write_text(CONFIG)
        command = [launcher, "run", "--config", f"{folder}/config.yaml", "--data-dir", f"{folder}/data", "--http-port", str(port), "--kafka-port", str(free_port())]
        server = subprocess.Popen(command, env={**os.environ, "FIELDSTREAM_HTTP_TOKEN": "bench"}, stdout=subprocess.DEVNULL)
        try:
            while ask(operator, "/health/ready")[0] != 200:
                assert server.poll() is None, "the server did not start"
                time.sleep(1)
            for _ in range(2 * ROUNDS):
                send()
            for count, pause in ((0, 30), (viewers, 30), (viewers, 1), (0, 30)):
                stop, answers = threading.Event(), []
                threads = [threading.Thread(target=view, args=(port, random.uniform(0, pause), pause, stop, answers)) for _ in range(count)]
                for thread in threads:
                    thread.start()
                delays = [(time.sleep(2), send())[1] for _ in range(ROUNDS)]
                stop.set()
                for thread in threads:
                    thread.join()
                waits = sorted(1000 * seconds for _, seconds in answers)
                print(f"{count} viewers: a result takes {median(delays):.1f} s, and {max(delays):.1f} s at worst." + (
                    f" Each asks every {pause} s. Of {len(waits)} requests {sum(status != 200 for status, _ in answers)} failed;"
                    f" half took {median(waits):.0f} ms, and 99% {waits[int(0.99 * len(waits))]:.0f} ms." if count else ""), flush=True)
        finally:
            server.terminate()
            server.wait()


if __name__ == "__main__":
    run(sys.argv[1], int(sys.argv[2]))
