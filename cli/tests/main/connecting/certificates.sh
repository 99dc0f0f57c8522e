#!/usr/bin/env bash
# Makes certificates in the working folder. NAME.crt has its key in NAME.key.
set -euo pipefail
umask 077

p256=(-newkey ec -pkeyopt ec_paramgen_curve:P-256)

touch index
echo 01 >serial
cat >authority.conf <<'END'
[ca]
default_ca = own
[own]
database = index
serial = serial
new_certs_dir = .
unique_subject = no
default_md = sha256
default_days = 2
default_crl_days = 2
policy = any
[any]
commonName = supplied
END

# request NAME COMMON_NAME [OPTION...]
request() {
    local name=$1 common_name=$2
    shift 2
    (($#)) || set -- "${p256[@]}"
    openssl req -new -nodes "$@" -subj "/CN=$common_name" -keyout "$name.key" -out "$name.csr"
}

# sign NAME ISSUER EXTENSION [OPTION...]. With no extension, OpenSSL before 3.2 makes version 1.
sign() {
    local name=$1 issuer=$2 extension=$3
    shift 3
    if [[ -n $extension ]]; then
        echo "$extension" >extension.conf
        set -- "$@" -extfile extension.conf
    fi
    if [[ $issuer == "$name" ]]; then
        set -- "$@" -selfsign
    else
        set -- "$@" -cert "$issuer.crt"
    fi
    openssl ca -batch -notext -config authority.conf -keyfile "$issuer.key" \
        -in "$name.csr" -out "$name.crt" "$@"
}

# issue NAME COMMON_NAME ISSUER [EXTENSION [OPTION...]]
issue() {
    request "$1" "$2"
    sign "$1" "$3" "${4-}" "${@:5}"
}

authority=basicConstraints=critical,CA:TRUE
past=(-startdate 20200101000000Z -enddate 20200102000000Z)
issue root 'scratch root' root $authority
issue other 'another root' other $authority

# As in 19.9.5 of PostgreSQL's manual: an RSA key, and no extensions.
request manual db.test -newkey rsa:2048
sign manual root ''
request p521 db.test -newkey ec -pkeyopt ec_paramgen_curve:P-521
sign p521 root ''
issue common db.test root basicConstraints=CA:FALSE
issue numeric 127.0.0.1 root subjectAltName=DNS:db.test
issue alternative db.test root 'subjectAltName=DNS:*.wild.test,IP:127.0.0.1'
issue pinned db.test pinned $authority
issue lapsed db.test lapsed $authority "${past[@]}"
issue expired db.test root '' "${past[@]}"
issue middle 'scratch intermediate' root $authority
issue chained db.test middle
cat middle.crt >>chained.crt

issue revoked db.test root
openssl ca -config authority.conf -cert root.crt -keyfile root.key -revoke revoked.crt
openssl ca -config authority.conf -cert root.crt -keyfile root.key -gencrl -out root.crl
mkdir lists
cp root.crl "lists/$(openssl crl -hash -noout -in root.crl).r0"

issue client sdai root
issue impostor sdai other
openssl pkey -in client.key -aes256 -passout pass:hush-hush -out encrypted.key
openssl pkey -in client.key -outform DER -out der.key
install -m 644 client.key public.key
