# -O2 and no -march, as the extension is built.
CXXFLAGS ?= -O2
SOURCES = micro.cpp ../../src/core/codec.cpp

../../build/micro: $(SOURCES) bigmin.h $(wildcard ../../src/core/*.h) Makefile
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) -std=c++17 -Wall -Wextra $(if $(WERROR),-Werror) -I../../src \
	  -o $@ $(SOURCES) -lbenchmark -pthread
