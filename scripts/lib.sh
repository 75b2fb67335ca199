# shellcheck shell=bash
# Shared by the scripts: packages, a staged build and a throwaway server. Source it from bash.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

die() {
  echo "${0##*/}: $*" >&2
  exit 2
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "run as root or install sudo, to be able to run: $*"
  fi
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status} ' "$1" 2>/dev/null) =~ (^| )installed ]]
}

apt_install() {
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "$@" </dev/null >&2
}

# need_packages PACKAGE...: installs those that are missing, and creates no system cluster.
need_packages() {
  # Elsewhere than on Debian, bringing the tools is up to the user.
  command -v dpkg-query >/dev/null || return 0
  local package missing=()
  for package; do
    is_installed "$package" || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  echo "Installing ${missing[*]}" >&2
  (
    # Suites run side by side, and apt refuses to.
    exec 9</var/lib/dpkg && flock 9
    # One unreachable source fails the update, yet the others may well have the packages.
    as_root apt-get update -qq >&2 || true
    # A server package creates and starts a cluster on port 5432 unless told otherwise.
    dropin=/etc/postgresql-common/createcluster.d/zrefine-$$.conf
    trap 'as_root rm -f "$dropin"' EXIT
    echo 'create_main_cluster = false' | as_root install -D -m 644 /dev/stdin "$dropin" &&
      apt_install "${missing[@]}"
  ) || die "could not install ${missing[*]}"
}

# choose_files [FILE]...: goes to the top of the checkout, and sets FILES to these files as they are
# named from there, or to all the code.
choose_files() {
  local file
  FILES=()
  for file; do
    [ -f "$file" ] || die "no such file: $file"
    FILES+=("$(realpath --relative-to="$ROOT" "$file")")
  done
  cd "$ROOT" || exit
  [ $# -gt 0 ] || mapfile -t FILES < <(
    find .ci bench examples scripts src test -type f -not -path '*/__pycache__/*' | sort
  )
}

newest_server() {
  { compgen -G '/usr/lib/postgresql/*/bin/initdb' || true; } | cut -d/ -f5 | sort -V | tail -n 1
}

# need_postgres: installs a compiler, a server and its headers, and exports PG_CONFIG.
# A PG_CONFIG that is already set chooses the server; else the newest installed one is taken.
need_postgres() {
  need_packages make gcc g++
  if [ -z "${PG_CONFIG:-}" ]; then
    [ -n "$(newest_server)" ] || need_packages postgresql
    local version
    version=$(newest_server)
    [ -n "$version" ] || die "found no PostgreSQL server: set PG_CONFIG to its pg_config"
    need_packages "postgresql-server-dev-$version"
    PG_CONFIG=/usr/lib/postgresql/$version/bin/pg_config
  fi
  export PG_CONFIG
  [ -f "$("$PG_CONFIG" --pgxs)" ] || die "found no PGXS through PG_CONFIG=$PG_CONFIG"
}

# copy_checkout DIR: makes DIR a copy of the sources. It keeps their times, and what was built there,
# so that make rebuilds only what has changed.
copy_checkout() {
  need_packages rsync
  rsync -rlpt --delete-after --exclude=.git --filter=':- .gitignore' "$ROOT/" "$1/"
}

# stage_server DIR: makes a private PostgreSQL with the extension under the absolute path DIR, and
# prints the directory of its pg_ctl. The server finds its files relative to its program, so that is
# copied, and the rest are links. The directories above DIR must let the server's user through.
stage_server() {
  need_postgres
  local bin share dir
  bin=$("$PG_CONFIG" --bindir) share=$("$PG_CONFIG" --sharedir)
  install -D -t "$1$bin" "$bin/postgres" "$bin/pg_ctl" || return
  for dir in "$("$PG_CONFIG" --pkglibdir)" "$share" "$share/extension"; do
    # Whatever make install writes to must not be a link.
    mkdir -p "$1$dir" && find "$dir/" -mindepth 1 -maxdepth 1 ! -name 'zrefine*' ! -name extension \
      -exec ln -s -t "$1$dir" {} + || return
  done
  make -s -C "$ROOT" -j "$(nproc)" PG_CONFIG="$PG_CONFIG" >&2 &&
    make -s -C "$ROOT" install PG_CONFIG="$PG_CONFIG" DESTDIR="$1" >&2 &&
    chmod -R a+rX "$1" && echo "$1$bin"
}

# PostgreSQL refuses to run as root, and its own user may be unable to enter the checkout.
# SERVER_PRELOAD names a library to load first, such as a sanitizer's.
as_server_user() {
  [ -z "${SERVER_PRELOAD:-}" ] || set -- env LD_PRELOAD="$SERVER_PRELOAD" "$@"
  if [ "$(id -u)" = 0 ]; then
    (cd / && setpriv --reuid postgres --regid postgres --init-groups "$@")
  else
    "$@"
  fi
}

# start_server [NAME=VALUE...]: starts a throwaway server that has the extension, and points the
# PG* variables and PATH at it. Its log is $SERVER_DIR/log. The caller traps stop_server on EXIT.
# The server opens no TCP port, and its socket lies in a directory closed to other users.
start_server() {
  need_postgres
  SERVER_DIR=$(mktemp -d /tmp/zrefine.XXXXXX) || return
  local staged setting value
  staged=$(stage_server "$SERVER_DIR/stage") || return
  [ "$(id -u)" != 0 ] || chown postgres "$SERVER_DIR" || return

  unset "${!PGHOST@}" PGSERVICE PGOPTIONS PGDATA PGSSLMODE PGREQUIREAUTH PGTARGETSESSIONATTRS
  PATH=$staged:$("$PG_CONFIG" --bindir):$PATH
  export PGHOST=$SERVER_DIR PGPORT=5432 PGUSER=postgres PGDATABASE=postgres

  as_server_user initdb -D "$SERVER_DIR/data" -U postgres -A trust -E UTF8 --no-locale --no-sync \
    >/dev/null || return
  for setting in listen_addresses= "unix_socket_directories=$SERVER_DIR" fsync=off "$@"; do
    value=${setting#*=}
    echo "${setting%%=*} = '${value//\'/\'\'}'"
  done >>"$SERVER_DIR/data/postgresql.conf"
  as_server_user pg_ctl start -s -w -D "$SERVER_DIR/data" -l "$SERVER_DIR/log" || {
    cat "$SERVER_DIR/log" >&2
    return 1
  }
}

stop_server() {
  [ -n "${SERVER_DIR:-}" ] || return 0
  if [ -f "$SERVER_DIR/data/postmaster.pid" ]; then
    as_server_user pg_ctl stop -s -w -m immediate -D "$SERVER_DIR/data" || true
  fi
  rm -rf "$SERVER_DIR"
  SERVER_DIR=
}

# Never inherited: stop_server deletes it.
SERVER_DIR=
