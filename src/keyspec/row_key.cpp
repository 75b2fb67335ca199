#include "keyspec/row_key.h"

#include "core/codec.h"
#include "keyspec/spec_cache.h"
#include "types/key_type.h"

extern "C" {
#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "utils/typcache.h"
}

namespace zrefine {
namespace {

struct CallSite {
  /// Null unless it is a literal.
  const Spec* spec = nullptr;
  /// The types of the latest row's columns.
  std::array<Oid, kMaxDims> declared{};
  std::array<KeyType, kMaxDims> types{};
};

KeyType column_type(int column, Oid declared) {
  if (const auto type = key_type_of(declared)) return *type;
  refuse_key_type(psprintf("column %d of the ROW() in zkey", column + 1), declared);
}

CallSite& site_of(FmgrInfo* info, Datum spec) {
  if (info->fn_extra == nullptr) {
    const Spec* literal =
        has_literal_argument(info, 0) ? &spec_argument(spec, info->fn_mcxt) : nullptr;
    info->fn_extra = new (MemoryContextAlloc(info->fn_mcxt, sizeof(CallSite))) CallSite{literal};
  }
  return *static_cast<CallSite*>(info->fn_extra);
}

}  // namespace

int64 key_of_row(FmgrInfo* info, Datum text, Datum row) {
  CallSite& site = site_of(info, text);
  const Spec& spec = site.spec != nullptr ? *site.spec : spec_argument(text, CurrentMemoryContext);

  HeapTupleData tuple{};
  tuple.t_data = DatumGetHeapTupleHeader(row);
  tuple.t_len = HeapTupleHeaderGetDatumLength(tuple.t_data);
  TupleDesc layout = lookup_rowtype_tupdesc_domain(HeapTupleHeaderGetTypeId(tuple.t_data),
                                                   HeapTupleHeaderGetTypMod(tuple.t_data), false);
  std::array<Datum, MaxTupleAttributeNumber> values;
  std::array<bool, MaxTupleAttributeNumber> nulls;
  heap_deform_tuple(&tuple, layout, values.data(), nulls.data());

  Cell cell{};
  int columns = 0;
  for (int i = 0; i < layout->natts; ++i) {
    const FormData_pg_attribute* attribute = TupleDescAttr(layout, i);
    if (attribute->attisdropped) continue;
    const int column = columns++;
    if (column >= spec.column_count) continue;
    if (site.declared[column] != attribute->atttypid) {
      site.types[column] = column_type(column, attribute->atttypid);
      site.declared[column] = attribute->atttypid;
    }
    site.types[column].put(spec, spec.columns[column],
                           nulls[i] ? std::nullopt : std::optional(values[i]), cell);
  }
  ReleaseTupleDesc(layout);
  check_column_count(spec, columns);
  return spec.shape.to_sql(encode(spec.shape, cell));
}

void check_key_call(const FuncExpr* call) {
  const Const* text = NODE_AS(Const, linitial(call->args));
  const RowExpr* row = NODE_AS(RowExpr, lsecond(call->args));
  const Spec* spec = text != nullptr && !text->constisnull
                         ? &spec_argument(text->constvalue, CurrentMemoryContext)
                         : nullptr;
  // A row of a named type holds a NULL for each column that the type has lost.
  if (row == nullptr || row->row_typeid != RECORDOID) return;
  if (spec != nullptr) check_column_count(*spec, list_length(row->args));
  for (int i = 0; i < list_length(row->args); ++i)
    column_type(i, exprType(nth<Node>(row->args, i)));
}

}  // namespace zrefine
