EXTENSION = zrefine
MODULE_big = zrefine
DATA = $(wildcard sql/zrefine--*.sql)
OBJS = $(patsubst %.cpp,%.o,$(sort $(wildcard src/*.cpp src/*/*.cpp src/*/*/*.cpp)))
EXTRA_CLEAN = $(OBJS:.o=.d) build

SKIPPED = $(if $(wildcard $(datadir)/extension/postgis.control),,sql/postgis_%)
REGRESS = $(sort $(basename $(notdir $(filter-out $(DATA) $(SKIPPED),$(wildcard sql/*.sql)))))
REGRESS_OPTS = --load-extension=zrefine

PG_CONFIG ?= pg_config

# The core sees no header of the server, so it is told here whether that has assertions.
ASSERTIONS = $(shell grep -s '^.define USE_ASSERT_CHECKING' '$(includedir_server)/pg_config.h')
# The server's headers are system headers, so that our warnings are not applied to them.
PG_CPPFLAGS = -I$(srcdir)/src -isystem $(includedir_server) $(if $(ASSERTIONS),-DZREFINE_ASSERTIONS)
# -ffp-contract=off: a fused multiply-add rounds differently, and keys must not depend on the CPU.
PG_CXXFLAGS = -std=c++17 -fno-exceptions -fno-rtti -ffp-contract=off -fvisibility-inlines-hidden \
	-fno-semantic-interposition -Wextra -Wno-register -MMD -MP $(if $(WERROR),-Werror) $(COPT)
# PostgreSQL 15 exports all of a module's functions. Without this and the flag on interposition, none
# would be inlined, and each call would go through a table.
BIND_LOCALLY = -Wl,-Bsymbolic-functions
SHLIB_LINK = $(if $(filter linux,$(PORTNAME)),$(BIND_LOCALLY))

# Bitcode would be built without the flags above, and the JIT has nothing here to inline.
override with_llvm = no

PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
ifeq ($(PGXS),)
$(error found no PostgreSQL build files through "$(PG_CONFIG)". Install the server's headers \
	(Debian: postgresql-server-dev-NN; Red Hat: postgresqlNN-devel), or set PG_CONFIG)
endif
include $(PGXS)

.PHONY: check-tools dist
$(OBJS): | check-tools
check-tools:
	@sh $(srcdir)/scripts/check-tools '$(includedir_server)' '$(MAJORVERSION)' $(CXX)

RELEASE = zrefine-$(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(srcdir)/zrefine.control)
dist:
	@test -e $(srcdir)/.git || { echo 'make dist needs a git checkout' >&2; exit 1; }
	@git -C $(srcdir) diff --quiet HEAD || echo 'warning: uncommitted changes are left out' >&2
	git -C $(srcdir) archive --prefix=$(RELEASE)/ -o '$(CURDIR)/$(RELEASE).zip' HEAD

# The flags are set here.
$(OBJS): $(srcdir)/Makefile
-include $(OBJS:.o=.d)
