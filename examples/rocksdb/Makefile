# Builds the benchmark, and with `make tests` the tests, into build/rocksdb at the project's top.

BUILD ?= ../../build/rocksdb
CXXFLAGS ?= -O2
override CXXFLAGS += -std=c++17 -Wall -Wextra $(if $(WERROR),-Werror)
override CPPFLAGS += -I../../src -I. -MMD -MP
VPATH = ../../src/core ../../test/rocksdb

STORE = $(patsubst %,$(BUILD)/%.o,point_store box_scan box codec count cover gaps widen)

$(BUILD)/bench: $(BUILD)/bench.o $(STORE)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ -lrocksdb -pthread

.PHONY: tests
tests: $(BUILD)/tests
$(BUILD)/tests: $(BUILD)/point_store_test.o $(STORE)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ -lrocksdb -lgtest_main -lgtest -pthread

# Optimising the tests' own code would take longer than running them.
$(BUILD)/point_store_test.o: override CXXFLAGS += -O0

$(BUILD)/%.o: %.cpp Makefile
	@mkdir -p $(@D)
	$(CXX) $(CPPFLAGS) $(CXXFLAGS) -c -o $@ $<

-include $(wildcard $(BUILD)/*.d)
