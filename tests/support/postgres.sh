#!/usr/bin/env bash
# Runs a scratch PostgreSQL cluster on loopback until standard input ends, then removes it. So the
# cluster goes with whoever started it, however that ends.
#
#   bash postgres.sh [--tls | --md5] [SETTING=VALUE...]
#
# Once the server is up, three lines are printed: the URL of an empty database, the cluster's
# folder, and the path of psql. With --tls, the folder's authority.crt has signed the server's
# certificate. --md5 makes logging in quick for a debug build, which SCRAM is not.
# Each line of input, `kill` or `restart`, is answered with `done`. `pool MODE SIZE` starts pgbouncer
# in place of any earlier one, and is answered with its port, or with `absent`.
# Exits with 3 where no server is installed.
set -euo pipefail
unset "${!PG@}"

find_programs() {
    local found
    found=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | sort -V | tail -n 1)
    [[ -x $found ]] || found=$(command -v initdb) || exit 3
    programs=$(dirname "$(readlink -f "$found")")
}

# The server refuses to run as root.
unprivileged() {
    if ((EUID == 0)); then
        setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$@"
    else
        "$@"
    fi
}

logged() {
    unprivileged "$@" </dev/null >>commands.log 2>&1
}

make_certificates() {
    local request=(openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2)
    logged "${request[@]}" -subj '/CN=scratch authority' -keyout authority.key -out authority.crt
    logged "${request[@]}" -subj '/CN=127.0.0.1' -keyout data/server.key -out data/server.crt \
        -CA authority.crt -CAkey authority.key \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE
}

start() {
    logged "$programs/pg_ctl" start --wait -D data -l server.log -o "-p $port"
}

# Below the ports that the system gives to clients, so that it is still free at a restart.
random_port() {
    echo $((20000 + RANDOM % 12000))
}

start_on_a_free_port() {
    for _ in {1..10}; do
        port=$(random_port)
        start && return
    done
    return 1
}

start_pooler() {
    local program own_port
    program=$(PATH=$PATH:/usr/sbin command -v pgbouncer) || {
        echo absent
        return
    }
    stop_pooler
    echo "\"sdai\" \"$password\"" >pooler.users
    for _ in {1..10}; do
        own_port=$(random_port)
        printf '%s\n' '[databases]' "* = host=127.0.0.1 port=$port" '[pgbouncer]' \
            'listen_addr = 127.0.0.1' "listen_port = $own_port" 'unix_socket_dir =' \
            'auth_type = md5' 'auth_file = pooler.users' 'pidfile = pooler.pid' \
            "pool_mode = $1" "default_pool_size = $2" >pooler.ini
        chmod a+r pooler.ini pooler.users
        : >pooler.log
        unprivileged "$program" pooler.ini </dev/null &>>pooler.log &
        pooler=$!
        while kill -0 "$pooler" 2>/dev/null && ! grep -q 'process up' pooler.log; do
            sleep 0.05
        done
        if grep -q "listening on 127.0.0.1:$own_port" pooler.log; then
            echo "$own_port"
            return
        fi
        stop_pooler
    done
    return 1
}

stop_pooler() {
    [[ -n ${pooler-} ]] || return 0
    [[ ! -s pooler.pid ]] || kill -KILL "$(<pooler.pid)" || true
    wait "$pooler" 2>/dev/null || true
    rm -f pooler.pid
    pooler=
}

# With no checkpoint and no goodbye to clients, so that the next start has to recover.
kill_server() {
    logged "$programs/pg_ctl" stop --wait -D data --mode immediate
}

clean_up() {
    local status=$?
    trap '' HUP INT TERM PIPE
    ((status == 0 || status > 128)) || tail -n 20 ./*.log >&2 || true
    stop_pooler
    kill_server || true
    cd /
    rm -rf "$folder"
}

find_programs
folder=$(mktemp -d "${TMPDIR:-/tmp}/sdai-postgres.XXXXXX")
cd "$folder"
folder=$PWD
trap clean_up EXIT
trap 'exit 130' HUP INT TERM PIPE

password=$(od -An -N12 -tx1 /dev/urandom | tr -d ' \n')
echo "$password" >password
((EUID != 0)) || chown -R nobody .
method=scram-sha-256
if [[ ${1-} == --md5 ]]; then
    shift
    method=md5
fi
logged "$programs/initdb" -D data --username sdai --pwfile password --auth "$method" \
    --encoding UTF8 --locale C --no-sync
settings=("listen_addresses='127.0.0.1'" "unix_socket_directories=''")
if [[ ${1-} == --tls ]]; then
    shift
    make_certificates
    settings+=(ssl=on)
fi
printf '%s\n' "${settings[@]}" "$@" >>data/postgresql.conf
start_on_a_free_port
printf '%s\n' "postgres://sdai:$password@127.0.0.1:$port/postgres" "$folder" "$programs/psql"

while read -r request mode size; do
    case $request in
    kill) kill_server ;;
    restart) start ;;
    pool)
        start_pooler "$mode" "$size"
        continue
        ;;
    *) exit 2 ;;
    esac
    echo 'done'
done
