# The core's tests: `make -C test` builds build/core_tests. They need no PostgreSQL.
# BUILD=dir and CXXFLAGS=... give a second build, with sanitizers for instance.

BUILD ?= ../build
CXXFLAGS ?= -O2
override CXXFLAGS += -std=c++17 -ffp-contract=off -Wall -Wextra $(if $(WERROR),-Werror)
override CPPFLAGS += -I../src -DZREFINE_ASSERTIONS -MMD -MP

SOURCES := $(wildcard ../test/core/*.cpp ../src/core/*.cpp)
OBJECTS := $(SOURCES:../%.cpp=$(BUILD)/%.o)

$(BUILD)/core_tests: $(OBJECTS)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ -lgtest_main -lgtest -pthread

$(BUILD)/%.o: ../%.cpp Makefile
	@mkdir -p $(@D)
	$(CXX) $(CPPFLAGS) $(CXXFLAGS) -c -o $@ $<

-include $(OBJECTS:.o=.d)
