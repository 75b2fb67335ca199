EXTENSION = zrefine
MODULE_big = zrefine
DATA = $(wildcard sql/zrefine--*.sql)
OBJS = $(patsubst %.cpp,%.o,$(sort $(wildcard src/*.cpp src/*/*.cpp)))
EXTRA_CLEAN = $(OBJS:.o=.d) build

REGRESS = $(sort $(basename $(notdir $(filter-out $(DATA),$(wildcard sql/*.sql)))))
REGRESS_OPTS = --load-extension=zrefine

PG_CONFIG ?= pg_config

# The server's headers are system headers, so that our warnings are not applied to them.
PG_CPPFLAGS = -I$(srcdir)/src -isystem $(includedir_server)
# -ffp-contract=off: a fused multiply-add rounds differently, and keys must not depend on the CPU.
PG_CXXFLAGS = -std=c++17 -fno-exceptions -fno-rtti -ffp-contract=off -fvisibility-inlines-hidden \
	-Wextra -Wno-register -MMD -MP $(if $(WERROR),-Werror)

# Bitcode would be built without the flags above, and the JIT has nothing here to inline.
override with_llvm = no

PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

-include $(OBJS:.o=.d)
