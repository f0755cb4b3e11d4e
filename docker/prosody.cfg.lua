-- Prosody 0.12 or later, for Lonja: one domain, fixed accounts, TLS, and nothing else.
-- `lonja accounts SCENARIO --prosody DIR` fills DIR with the accounts and a certificate.
--
--   LONJA_PROSODY_DATA       that folder (default /var/lib/prosody)
--   LONJA_DOMAIN             the XMPP domain (default localhost)
--   LONJA_PROSODY_INTERFACE  the address to listen on (default 127.0.0.1; * for all)
--   LONJA_PROSODY_PORT       the port (default 5222)

local data = ENV_LONJA_PROSODY_DATA or "/var/lib/prosody"
local domain = ENV_LONJA_DOMAIN or "localhost"

data_path = data
certificates = data
log = { warn = "*console" }

interfaces = { ENV_LONJA_PROSODY_INTERFACE or "127.0.0.1" }
c2s_ports = { tonumber(ENV_LONJA_PROSODY_PORT or 5222) }

-- There is no `limits`, which would throttle the operators, and no `register`.
modules_enabled = { "roster", "saslauth", "tls", "disco", "ping" }
-- `offline` would deliver one run's messages to the next.
modules_disabled = { "s2s", "s2s_auth_certs", "offline" }

allow_registration = false
authentication = "internal_hashed"
default_iteration_count = 4096
c2s_require_encryption = true

-- By default the collector runs whenever the heap grows by 5%, which takes most of the CPU time.
gc = { mode = "incremental"; threshold = 200; speed = 200 }

network_settings = {
	nagle = false;
	read_size = 65536;
	tcp_backlog = 1024;
	-- Releases after 0.12 cap this at 32 MiB, and an operator's message can be larger.
	max_send_buffer_size = 512 * 1024 * 1024;
}

VirtualHost(domain)
	ssl = { certificate = data .. "/" .. domain .. ".crt"; key = data .. "/" .. domain .. ".key" }
