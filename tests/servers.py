"""Real SPARQL servers on loopback. Import the fixtures that you use, or the test module will not see them.

`endpoint` is the query URL of an emptied Oxigraph server, then of Virtuoso, then of Jena's TDB2; `any_store`
is a new folder's path and then those three. A server starts on first use, and stops when pytest ends.
"""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from pathlib import Path

import httpx
import pytest
from pyoxigraph import RdfFormat, parse, serialize

from storematch.store.opening import open_store
from storematch.store.protocol import Change

START_TIMEOUT = 120
VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 20000
MaxDirtyBuffers = 15000
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 20
MaxKeepAlives = 20
[SPARQL]
ResultSetMaxRows = 10000
"""

JARS = Path("/usr/share/java")
JENA_NEEDS = (
    "jena-*[a-z] jena-tdb2 commons-*[a-z] commons-lang3 dexx.collection gson guava httpclient httpcore "
    "jakarta.json-api jsonld-java protobuf slf4j-api slf4j-nop thrift titanium-json-ld"
)
SERVERS = ["oxigraph", "virtuoso", "jena"]

_until_exit = ExitStack()
atexit.register(_until_exit.close)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def _running(command, folder, url):
    log = Path(folder, "output")
    if shutil.which("setpriv"):  # on Linux, the server ends even if pytest is killed
        command = ["setpriv", "--pdeathsig", "KILL", *command]
    with (
        log.open("wb") as output,
        subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as server,
    ):
        try:
            deadline = time.monotonic() + START_TIMEOUT
            while not _answers(url):
                if server.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"{command} did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield url
        finally:
            server.kill()


def _answers(url):
    try:
        return httpx.get(url, params={"query": "ASK {}"}, verify=False).is_success
    except httpx.TransportError:
        return False


def _program(name):
    return shutil.which(name, path=Path(sys.executable).parent) or name


@contextmanager
def oxigraph_server(*options):
    """Yields the query URL. The data is in memory unless the options have --location."""
    address = f"127.0.0.1:{free_port()}"
    command = [_program("oxigraph"), "serve", "--bind", address, *options]
    with tempfile.TemporaryDirectory() as folder, _running(command, folder, f"http://{address}/query") as url:
        yield url


@contextmanager
def virtuoso_server():
    """Yields the query URL. Anyone may update there; /sparql-auth takes the user dba, password dba."""
    sql_port, http_port = free_port(), free_port()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "virtuoso.ini").write_text(VIRTUOSO_INI.format(sql_port=sql_port, http_port=http_port))
        command = ["virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"]
        with _running(command, folder, f"http://127.0.0.1:{http_port}/sparql") as url:
            grant = [
                "isql-vt",
                f"127.0.0.1:{sql_port}",
                "dba",
                "dba",
                'exec=GRANT SPARQL_UPDATE TO "SPARQL";',
            ]
            subprocess.run(grant, check=True, capture_output=True, timeout=START_TIMEOUT)
            yield url


@contextmanager
def jena_server():
    """Yields the query URL of a TDB2 database on disk, behind jena/Server.java."""
    port, source = free_port(), Path(__file__).parent / "jena" / "Server.java"
    jars = os.pathsep.join(str(jar) for name in JENA_NEEDS.split() for jar in JARS.glob(f"{name}.jar"))
    quick = "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dsun.net.httpserver.nodelay=true"
    java = Path(shutil.which("javac")).resolve().with_name("java")  # a JDK's, which runs source files
    command = [java, *quick, "-cp", f"{jars}{os.pathsep}.", source, str(port), "tdb2"]
    with tempfile.TemporaryDirectory() as folder:
        _unpack_xerces_messages(folder)
        with _running(command, folder, f"http://127.0.0.1:{port}/ds/query") as url:
            yield url


def _unpack_xerces_messages(folder):
    """Debian's jar has them in another package than the classes that need them at start-up."""
    with zipfile.ZipFile(JARS / "jena-core.jar") as jar:
        for entry in jar.infolist():
            if "/ext/xerces/" in entry.filename and entry.filename.endswith(".properties"):
                entry.filename = entry.filename.partition("/ext/")[2]
                jar.extract(entry, folder)


@contextmanager
def rdflib_server(*files):
    """Yields the URL of rdflib-endpoint, for queries and updates."""
    port = free_port()
    options = "--host", "127.0.0.1", "--port", str(port), "--enable-update"
    command = [_program("rdflib-endpoint"), "serve", *options, *files]
    with (
        tempfile.TemporaryDirectory() as folder,
        _running(command, folder, f"http://127.0.0.1:{port}/") as url,
    ):
        yield url


def has_virtuoso():
    return bool(shutil.which("virtuoso-t") and shutil.which("isql-vt"))


def has_jena():
    return bool(shutil.which("javac") and (JARS / "jena-tdb2.jar").exists())


@cache
def _shared(kind):
    start = {"oxigraph": oxigraph_server, "virtuoso": virtuoso_server, "jena": jena_server}[kind]
    return _until_exit.enter_context(start())


def emptied(kind):
    stop = pytest.fail if os.environ.get("STOREMATCH_TEST_ALL") else pytest.skip
    if kind == "virtuoso" and not has_virtuoso():
        stop("Virtuoso is not installed (Debian: virtuoso-opensource-7-bin)")
    if kind == "jena" and not has_jena():
        stop("Jena or a JDK is not installed (Debian: libapache-jena-java, default-jdk-headless)")
    url = _shared(kind)
    if kind != "virtuoso":
        httpx.post(
            url.replace("/query", "/update"), data={"update": "DROP ALL"}, verify=False, timeout=120
        ).raise_for_status()
    else:
        own = "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } FILTER STRSTARTS(STR(?g), 'urn:storematch:') }"
        found = httpx.post(url, data={"query": own, "format": "json"}, verify=False, timeout=120).json()[
            "results"
        ]["bindings"]
        for row in found:  # first, as a catalog of a newer format would refuse the next step
            httpx.post(
                url, data={"update": f"DROP SILENT GRAPH <{row['g']['value']}>"}, verify=False, timeout=120
            )
        with closing(open_store(url)) as store:
            store.write(Change(drop=list(store.sizes())))
    return url


def put_graph(url, graph, content, syntax=RdfFormat.TURTLE):
    """By the server's own means, as its owner would. None is the default graph."""
    place = url.replace("/ds/query", "/ds/data").replace("/query", "/store")
    place = place.replace("/sparql", "/sparql-graph-crud")
    response = httpx.put(
        place,
        params={"graph": graph} if graph else {"default": ""},
        content=serialize(parse(content, syntax), format=RdfFormat.N_TRIPLES),
        headers={"Content-Type": "text/turtle"},
        timeout=START_TIMEOUT,
        verify=False,  # plain HTTP: this only saves reading the certificates
    )
    response.raise_for_status()


@pytest.fixture
def oxigraph_url():
    return emptied("oxigraph")


@pytest.fixture
def virtuoso_url():
    return emptied("virtuoso")


@pytest.fixture
def jena_url():
    return emptied("jena")


@pytest.fixture(params=SERVERS)
def endpoint(request):
    return emptied(request.param)


@pytest.fixture(params=["folder", *SERVERS])
def any_store(request, tmp_path):
    return str(tmp_path / "any-store") if request.param == "folder" else emptied(request.param)
