// Look-alikes that are left out on purpose:
//
//   time + interval         wraps around at midnight
//   a time + the column     a month has no one length
#include "links/functions.h"

extern "C" {
#include "access/htup_details.h"
#include "access/transam.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_type.h"
#include "utils/fmgroids.h"
#include "utils/syscache.h"
}

namespace zrefine {
namespace {

struct Entry {
  Link::Kind kind;
  int position;
  std::initializer_list<Oid> functions;
};

// SQL functions, such as round(numeric) and interval + timestamp, have been inlined by now.
const Entry kEntries[] = {
    {Link::kCast, 0, {F_INT2_INT4,      F_INT2_INT8,      F_INT2_FLOAT4,   F_INT2_FLOAT8,
                      F_INT2_NUMERIC,   F_INT4_INT2,      F_INT4_INT8,     F_INT4_FLOAT4,
                      F_INT4_FLOAT8,    F_INT4_NUMERIC,   F_INT8_INT2,     F_INT8_INT4,
                      F_INT8_FLOAT4,    F_INT8_FLOAT8,    F_INT8_NUMERIC,  F_FLOAT4_INT2,
                      F_FLOAT4_INT4,    F_FLOAT4_INT8,    F_FLOAT4_FLOAT8, F_FLOAT4_NUMERIC,
                      F_FLOAT8_INT2,    F_FLOAT8_INT4,    F_FLOAT8_INT8,   F_FLOAT8_FLOAT4,
                      F_FLOAT8_NUMERIC, F_NUMERIC_INT2,   F_NUMERIC_INT4,  F_NUMERIC_INT8,
                      F_NUMERIC_FLOAT4, F_NUMERIC_FLOAT8, F_INT4_BOOL}},
    {Link::kAdd, 0, {F_INT4PL, F_INT84PL, F_DATE_PLI, F_DATETIME_PL, F_INTERVAL_PL, F_CASH_PL}},
    {Link::kAdd, 1, {F_DATE_PLI, F_DATETIME_PL, F_INTERVAL_PL, F_CASH_PL}},
    {Link::kSubtract,
     0,
     {F_DATE_MII, F_DATE_MI, F_TIMESTAMP_MI, F_TIMESTAMPTZ_MI, F_TIME_MI_TIME, F_INTERVAL_MI,
      F_CASH_MI}},
    {Link::kSubtractFrom,
     1,
     {F_DATE_MII, F_DATE_MI, F_TIMESTAMP_MI, F_TIMESTAMPTZ_MI, F_TIME_MI_TIME, F_INTERVAL_MI,
      F_CASH_MI}},
    {Link::kNegate,
     0,
     {F_INT2UM, F_INT4UM, F_INT8UM, F_FLOAT4UM, F_FLOAT8UM, F_NUMERIC_UMINUS, F_INTERVAL_UM}},
    {Link::kAbs,
     0,
     {F_ABS_INT2, F_ABS_INT4, F_ABS_INT8, F_ABS_FLOAT4, F_ABS_FLOAT8, F_ABS_NUMERIC, F_INT2ABS,
      F_INT4ABS, F_INT8ABS, F_FLOAT4ABS, F_FLOAT8ABS, F_NUMERIC_ABS}},
    {Link::kSqrt, 0, {F_SQRT_FLOAT8, F_SQRT_NUMERIC, F_DSQRT}},
    {Link::kPower,
     0,
     {F_DPOW, F_POW_FLOAT8_FLOAT8, F_POWER_FLOAT8_FLOAT8, F_NUMERIC_POWER, F_POW_NUMERIC_NUMERIC,
      F_POWER_NUMERIC_NUMERIC}},
    {Link::kRound, 0, {F_ROUND_FLOAT8, F_ROUND_NUMERIC_INT4}},
    {Link::kTruncate, 0, {F_TRUNC_FLOAT8, F_TRUNC_NUMERIC_INT4}},
    {Link::kFloor, 0, {F_FLOOR_FLOAT8, F_FLOOR_NUMERIC}},
    {Link::kCeil, 0, {F_CEIL_FLOAT8, F_CEIL_NUMERIC, F_CEILING_FLOAT8, F_CEILING_NUMERIC}},
    {Link::kPrecision,
     0,
     {F_NUMERIC_NUMERIC_INT4, F_TIMESTAMP_TIMESTAMP_INT4, F_TIMESTAMPTZ_TIMESTAMPTZ_INT4,
      F_TIME_TIME_INT4}},
    {Link::kFromEpoch, 0, {F_TO_TIMESTAMP_FLOAT8}},
    {Link::kFromMoney, 0, {F_NUMERIC_MONEY}},

    {Link::kConvertTime,
     0,
     {F_DATE_TIMESTAMP, F_DATE_TIMESTAMPTZ, F_TIMESTAMP_DATE, F_TIMESTAMP_TIMESTAMPTZ,
      F_TIMESTAMPTZ_DATE, F_TIMESTAMPTZ_TIMESTAMP}},
#ifdef F_TIMEZONE_TIMESTAMPTZ
    {Link::kConvertTime, 0, {F_TIMEZONE_TIMESTAMPTZ, F_TIMEZONE_TIMESTAMP}},
#endif
    {Link::kConvertTime,
     1,
     {F_TIMEZONE_TEXT_TIMESTAMP, F_TIMEZONE_TEXT_TIMESTAMPTZ, F_TIMEZONE_INTERVAL_TIMESTAMP,
      F_TIMEZONE_INTERVAL_TIMESTAMPTZ}},
    {Link::kTruncateTime,
     1,
     {F_DATE_TRUNC_TEXT_TIMESTAMP, F_DATE_TRUNC_TEXT_TIMESTAMPTZ,
      F_DATE_TRUNC_TEXT_TIMESTAMPTZ_TEXT}},
    {Link::kBin,
     1,
     {F_DATE_BIN_INTERVAL_TIMESTAMP_TIMESTAMP, F_DATE_BIN_INTERVAL_TIMESTAMPTZ_TIMESTAMPTZ}},
    {Link::kExtract,
     1,
     {F_EXTRACT_TEXT_DATE, F_EXTRACT_TEXT_TIME, F_EXTRACT_TEXT_TIMESTAMP,
      F_EXTRACT_TEXT_TIMESTAMPTZ, F_DATE_PART_TEXT_TIME, F_DATE_PART_TEXT_TIMESTAMP,
      F_DATE_PART_TEXT_TIMESTAMPTZ, F_EXTRACT_TEXT_INTERVAL, F_DATE_PART_TEXT_INTERVAL}},
    {Link::kAddInterval,
     0,
     {F_DATE_PL_INTERVAL, F_TIMESTAMP_PL_INTERVAL, F_TIMESTAMPTZ_PL_INTERVAL}},
    {Link::kSubtractInterval,
     0,
     {F_DATE_MI_INTERVAL, F_TIMESTAMP_MI_INTERVAL, F_TIMESTAMPTZ_MI_INTERVAL}},

    {Link::kSubnet, 0, {F_NETWORK_SUB, F_NETWORK_SUBEQ}},
    {Link::kSubnet, 1, {F_NETWORK_SUP, F_NETWORK_SUPEQ}},
    {Link::kSupernet, 0, {F_NETWORK_SUP, F_NETWORK_SUPEQ}},
    {Link::kSupernet, 1, {F_NETWORK_SUB, F_NETWORK_SUBEQ}},
    {Link::kSharedNet, 0, {F_NETWORK_OVERLAP}},
    {Link::kSharedNet, 1, {F_NETWORK_OVERLAP}},
};

bool is_number(Oid type) {
  return is_integer(type) || type == FLOAT4OID || type == FLOAT8OID || type == NUMERICOID;
}

/// Some sixty functions stand behind the four operators on numbers, so those go by their names.
std::optional<Link::Kind> link_of_arithmetic(Oid op, int position) {
  if (!OidIsValid(op) || op >= FirstGenbkiObjectId) return std::nullopt;
  HeapTuple row = SearchSysCache1(OPEROID, ObjectIdGetDatum(op));
  if (!HeapTupleIsValid(row)) return std::nullopt;
  const auto* form = reinterpret_cast<Form_pg_operator>(GETSTRUCT(row));
  const char* name = NameStr(form->oprname);
  const char sign =
      is_number(form->oprleft) && is_number(form->oprright) && name[1] == 0 ? name[0] : 0;
  ReleaseSysCache(row);

  if (sign == '+') return Link::kAdd;
  if (sign == '-') return position == 0 ? Link::kSubtract : Link::kSubtractFrom;
  if (sign == '*') return Link::kMultiply;
  if (sign == '/' && position == 0) return Link::kDivide;
  return std::nullopt;
}

}  // namespace

std::optional<Link::Kind> link_of(Oid function, Oid op, int position) {
  for (const Entry& entry : kEntries) {
    if (entry.position == position &&
        std::count(entry.functions.begin(), entry.functions.end(), function) > 0) {
      return entry.kind;
    }
  }
  return link_of_arithmetic(op, position);
}

std::optional<Link::Kind> link_of_point(Oid function) {
  switch (function) {
    case F_ON_PB:
    case F_BOX_CONTAIN_PT:
    case F_PT_CONTAINED_CIRCLE:
    case F_CIRCLE_CONTAIN_PT:
    case F_POINT_EQ:
      return Link::kInShape;
    case F_POINT_DISTANCE:
    case F_DIST_PC:
    case F_DIST_CPOINT:
      return Link::kDistance;
    default:
      return std::nullopt;
  }
}

}  // namespace zrefine
