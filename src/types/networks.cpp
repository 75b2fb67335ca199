// inet and cidr. They sort by family and network before all else, and the real shows only those.
#include <sys/socket.h>

#include "pg/versions.h"
#include "types/types.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/inet.h"
}

namespace zrefine {
namespace {

double real_of(Datum value) {
  inet* address = DatumGetInetPP(value);
  uint128 network = 0;
  for (int i = 0; i < ip_addrsize(address); ++i) {
    const int kept = std::clamp(ip_bits(address) - 8 * i, 0, 8);
    network = network << 8 | (ip_addr(address)[i] & (0xFF00 >> kept));
  }
  return static_cast<double>(network) + (ip_family(address) == PGSQL_AF_INET ? 0 : 0x1p32);
}

bool is_one_value(double /*real*/) { return false; }

}  // namespace

extern constexpr Family kNetworks = {
    .types = {{.oid = INETOID, .family = &kNetworks, .real_of = real_of},
              {.oid = CIDROID, .family = &kNetworks, .real_of = real_of}},
    .line = Line::kAddress,
    .is_one_value = is_one_value,
};

}  // namespace zrefine
