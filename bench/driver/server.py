"""The throwaway cluster in the state directory."""

import fcntl
import os
import pwd
import shutil
import signal
import subprocess
from contextlib import closing
from pathlib import Path

from . import Stop, shell
from .database import Database, literal

SETTINGS = {
    "work_mem": "64MB",
    "maintenance_work_mem": "1GB",
    "jit": "off",
    "max_parallel_workers_per_gather": "0",
    "max_parallel_maintenance_workers": "0",
    "autovacuum": "off",
    "fsync": "off",
    "full_page_writes": "off",
    "wal_level": "minimal",
    "max_wal_senders": "0",
    "max_wal_size": "2GB",
    "synchronize_seqscans": "off",
}

# An index on a stored column does not make the planner load the library.
PRELOAD = "-c session_preload_libraries=zrefine"


class Server:
    def __init__(self, state: Path, rows: int) -> None:
        """Requires a path that options.parse accepts: nothing here escapes it."""
        self.state = state
        self.data = state / "data"
        self.stage = state / "stage"
        self.conninfo = f"host='{state}' port=5432 user=postgres dbname=postgres"
        # PostgreSQL refuses to run as root.
        self._owner = pwd.getpwnam("postgres") if os.getuid() == 0 else None
        self._claim(rows)
        self.bin = Path(shell.pg_config("--bindir"))
        # The staged pg_ctl starts the server that has the extension.
        self._pg_ctl = self.bin / "pg_ctl"
        self._db: Database | None = None

    @property
    def db(self) -> Database:
        assert self._db, "the server is not running"
        return self._db

    def _claim(self, rows: int) -> None:
        """Makes the directory private, as its socket asks for no password, and locks it."""
        self.state.mkdir(parents=True, exist_ok=True)
        marker = self.state / "zrefine-bench-rows"
        owners = {os.getuid(), self._owner.pw_uid if self._owner else os.getuid()}
        if self.state.stat().st_uid not in owners:
            raise Stop(f"{self.state} belongs to another user: choose another --state")
        if not marker.exists():
            if any(self.state.iterdir()):
                raise Stop(f"{self.state} holds other files: choose another --state")
            marker.write_text(str(rows))
        if marker.read_text() != str(rows):
            raise Stop(f"{self.state} holds tables of {marker.read_text()} rows, not {rows}: "
                       "choose another --state")
        self.state.chmod(0o700)
        if self._owner:
            os.chown(self.state, self._owner.pw_uid, self._owner.pw_gid)
        self._marker = marker.open()
        try:
            fcntl.flock(self._marker, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._marker.close()
            raise Stop(f"another run is using {self.state}") from None

    def _tool(self, program: Path, *arguments: str) -> "subprocess.CompletedProcess[str]":
        owner = self._owner
        return subprocess.run(
            [str(program), *arguments], cwd="/", capture_output=True, text=True,
            user=owner.pw_uid if owner else None, group=owner.pw_gid if owner else None,
            extra_groups=[] if owner else None)

    def install(self) -> None:
        """Stages the current build, and makes the cluster if there is none."""
        self.stop()
        shutil.rmtree(self.stage, ignore_errors=True)
        self._pg_ctl = Path(shell.library("stage_server", str(self.stage))) / "pg_ctl"
        if self.data.exists():
            return
        # Under another name until it is whole, so that an interrupted initdb is done again.
        fresh = self.state / "data.new"
        shutil.rmtree(fresh, ignore_errors=True)
        done = self._tool(self.bin / "initdb", "-D", str(fresh), "-U", "postgres", "-A", "trust",
                          "-E", "UTF8", "--no-locale", "--no-sync")
        if done.returncode != 0:
            raise Stop(f"initdb failed. Can its user enter {self.state}?\n{done.stderr}")
        fresh.rename(self.data)

    def start(self, buffers_mb: int) -> None:
        """Starts or restarts the server, with empty buffers."""
        self.stop()
        settings = {**SETTINGS, "shared_buffers": f"{buffers_mb}MB", "listen_addresses": "",
                    "port": "5432", "unix_socket_directories": f'"{self.state}"'}
        (self.data / "postgresql.auto.conf").write_text(
            "".join(f"{name} = {literal(value)}\n" for name, value in settings.items()))
        log = self.state / "log"
        done = self._tool(self._pg_ctl, "start", "-w", "-t", "600", "-D", str(self.data),
                          "-l", str(log))
        if done.returncode != 0:
            tail = log.read_text()[-1000:] if log.exists() else done.stderr
            raise Stop(f"the server did not start:\n{tail}")
        self._db = Database(self.conninfo, PRELOAD)

    def stop(self) -> None:
        if self._db:
            self._db.close()
            self._db = None
        if (self.data / "postmaster.pid").exists():
            self._tool(self._pg_ctl, "stop", "-w", "-t", "600", "-m", "fast", "-D", str(self.data))

    def psql(self) -> None:
        """Returns when the user leaves the prompt."""
        # Ctrl-C is for psql's query. A handler, unlike SIG_IGN, is not inherited.
        handler = signal.signal(signal.SIGINT, lambda *_: None)
        subprocess.run([str(self.bin / "psql"), self.conninfo],
                       env={**os.environ, "PGOPTIONS": PRELOAD})
        signal.signal(signal.SIGINT, handler)

    def close(self) -> None:
        self.stop()
        self._marker.close()

    def _staged_functions(self) -> tuple[str, list[str]]:
        """The version and the function definitions that CREATE EXTENSION gives today."""
        with closing(Database(f"{self.conninfo} dbname=template1")) as other:
            # Never committed, so the template stays as it is.
            other.run("BEGIN; CREATE EXTENSION zrefine")
            version, definitions = other.run(
                "SELECT extversion, array_agg(pg_get_functiondef(p.oid) ORDER BY p.oid) "
                "FROM pg_extension e JOIN pg_depend d ON d.refobjid = e.oid AND d.deptype = 'e' "
                "JOIN pg_proc p ON (p.tableoid, p.oid) = (d.classid, d.objid) "
                "WHERE extname = 'zrefine' AND prokind <> 'a' GROUP BY extversion")[0]
        return version, definitions

    def refresh_extension(self) -> None:
        """Brings the extension's functions up to the staged build.

        The tables depend on zencode, so the extension cannot be dropped, and a version's scripts
        change until it is released. So the functions of a fresh installation, whichever scripts
        made them, replace the present ones in an update from a made-up version.
        """
        if not self.db.run("SELECT 1 FROM pg_extension WHERE extname = 'zrefine'"):
            self.db.run("CREATE EXTENSION zrefine")
            return
        version, definitions = self._staged_functions()
        update = next(self.stage.rglob("zrefine.control")).with_name(
            f"zrefine--stale--{version}.sql")
        update.write_text("".join(f"{definition};\n" for definition in definitions))
        update.chmod(0o644)
        self.db.run("UPDATE pg_extension SET extversion = 'stale' WHERE extname = 'zrefine';"
                    "ALTER EXTENSION zrefine UPDATE")
