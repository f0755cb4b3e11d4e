#!/bin/sh
# Make the accounts and the certificate, and a connection file for each outside player.
#
#   provision.sh SCENARIO HOST:PORT PUBLIC_FOLDER LOGINS_FOLDER [PLAYER...]
#
# LONJA_SECRET, LONJA_DOMAIN and LONJA_PROSODY_DATA come from the environment.
set -eu
scenario=$1 server=$2 public=$3 logins=$4
shift 4

lonja accounts "$scenario" --domain "$LONJA_DOMAIN" --prosody "$LONJA_PROSODY_DATA" --hosts 64
cp "$LONJA_PROSODY_DATA/$LONJA_DOMAIN.crt" "$public/ca.crt"

umask 077
for player in "$@"; do
    accounts=$(lonja accounts "$scenario" --domain "$LONJA_DOMAIN" --player "$player")
    IFS=, read -r address domain password <<END
$(echo "$accounts" | tail -n 1)
END
    mkdir -p "$logins/$address"
    cat >"$logins/$address/connection.json" <<END
{
  "host": "${server%:*}",
  "port": ${server##*:},
  "domain": "$domain",
  "jid": "$address@$domain",
  "password": "$password",
  "ca": "$public/ca.crt"
}
END
done
