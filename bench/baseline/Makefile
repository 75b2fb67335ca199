# bench/run builds this outside the source tree, with make -f.
MODULE_big = jump_in_only
OBJS = jump_in_only.o

PG_CONFIG ?= pg_config
PG_CPPFLAGS = -I$(srcdir)/../../src -isystem $(includedir_server)
PG_CXXFLAGS = -std=c++17 -fno-exceptions -fno-rtti -Wno-register
override with_llvm = no

PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)
