// Typed access to PostgreSQL's lists and nodes.
#pragma once

#include "pg/server.h"

extern "C" {
#include "nodes/nodes.h"
#include "nodes/pg_list.h"
#include "nodes/primnodes.h"
}

namespace zrefine {

/// A list of pointers to T, for a range-based loop. The list must not change meanwhile.
template <typename T>
class Each {
 public:
  class Iterator {
   public:
    explicit Iterator(const ListCell* cell) : cell_(cell) {}
    T* operator*() const { return static_cast<T*>(cell_->ptr_value); }
    void operator++() { ++cell_; }
    bool operator!=(const Iterator& other) const { return cell_ != other.cell_; }

   private:
    const ListCell* cell_;
  };

  explicit Each(const List* list) : list_(list) {}
  Iterator begin() const { return Iterator(list_head(list_)); }
  Iterator end() const { return Iterator(list_head(list_) + list_length(list_)); }

 private:
  const List* list_;
};

template <typename T>
T* nth(const List* list, int index) {
  return static_cast<T*>(list_nth(list, index));
}

template <typename T>
Node* as_node(T* node) {
  return reinterpret_cast<Node*>(node);
}

template <typename T>
T* copy_node(const T* node) {
  return static_cast<T*>(copyObjectImpl(node));
}

/// Whether a call site passes the same argument every time. get_fn_expr_arg_stable() will not do:
/// it accepts parameters, and PL/pgSQL keeps an expression's state while its variables change.
inline bool has_literal_argument(const FmgrInfo* site, int position) {
  const Node* call = site->fn_expr;
  return call != nullptr && IsA(call, FuncExpr) &&
         IsA(list_nth(reinterpret_cast<const FuncExpr*>(call)->args, position), Const);
}

inline void* node_if_tagged(void* node, NodeTag tag) {
  return node != nullptr && nodeTag(node) == tag ? node : nullptr;
}

}  // namespace zrefine

/// `node` as a Type*, or null where it is null or another kind of node.
#define NODE_AS(Type, node) (static_cast<Type*>(::zrefine::node_if_tagged((node), T_##Type)))
