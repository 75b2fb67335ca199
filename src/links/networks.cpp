// The addresses that lie within a network, or hold it. An address's number is that of its network.
#include "links/link.h"
#include "pg/versions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/fmgrprotos.h"
}

namespace zrefine {
namespace {

/// A length of -1 keeps all the bits.
double number_with_mask(Datum address, int length) {
  const Datum masked = DirectFunctionCall2(inet_set_masklen, address, Int32GetDatum(length));
  const double number = number_of(*find_type(INETOID), masked);
  pfree(DatumGetPointer(masked));
  return number;
}

}  // namespace

std::optional<Values> networks_before(const BoundLink& link) {
  const Datum address = *link.a;
  const int length = DatumGetInt32(DirectFunctionCall1(network_masklen, address));
  Values networks;
  if (link.kind != Link::kSupernet) {
    networks.add({number_with_mask(address, length),
                  number_with_mask(DirectFunctionCall1(network_broadcast, address), -1)});
  }
  if (link.kind != Link::kSubnet) {
    double previous = NAN;
    for (int shorter = 0; shorter <= length; ++shorter) {
      const double number = number_with_mask(address, shorter);
      if (std::exchange(previous, number) != number) networks.add({number, number});
    }
  }
  return networks;
}

}  // namespace zrefine
