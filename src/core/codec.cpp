#include "core/codec.h"

#include <cstring>

#if defined(__x86_64__)
#include <cpuid.h>
#include <immintrin.h>
#endif

namespace zrefine {
namespace {

// The portable codec works on two dimensions at once, as every 64-bit CPU can. Its loops over the
// steps are unrolled, so that each shift is by a constant.
using Pair = Key __attribute__((vector_size(2 * sizeof(Key))));
constexpr int kSteps = std::tuple_size_v<Shape::Moves>;
static_assert(kMaxDims % 2 == 0);

Pair pair_at(const Shape::Masks& masks, int dim) {
  Pair pair;
  std::memcpy(&pair, &masks[dim], sizeof pair);
  return pair;
}

bool fits(const Shape& shape, const Cell& cell) {
  for (int dim = 0; dim < shape.dims(); ++dim) {
    if (cell[dim] > shape.axis(dim).last_cell()) return false;
  }
  return true;
}

Key encode_portable(const Shape& shape, const Cell& cell) {
  ZREFINE_REQUIRE(fits(shape, cell));
  Pair key = {0, 0};
  for (int dim = 0; dim < shape.dims(); dim += 2) {
    Pair words = {cell[dim], cell[dim + 1]};
    // The moves backwards. A bit leaves a copy behind, which is overwritten or masked off.
#pragma GCC unroll 6
    for (int step = kSteps - 1; step >= 0; --step) {
      words ^= (words ^ words << (1 << step)) & pair_at(shape.moves()[step], dim);
    }
    key |= words & pair_at(shape.masks(), dim);
  }
  return key[0] | key[1];
}

Cell decode_portable(const Shape& shape, Key key) {
  ZREFINE_REQUIRE(key <= shape.last_key());
  Cell cell{};
  for (int dim = 0; dim < shape.dims(); dim += 2) {
    Pair words = key & pair_at(shape.masks(), dim);
#pragma GCC unroll 6
    for (int step = 0; step < kSteps; ++step) {
      const Pair moving = words & pair_at(shape.moves()[step], dim);
      words = (words ^ moving) | moving >> (1 << step);
    }
    cell[dim] = static_cast<uint32_t>(words[0]);
    cell[dim + 1] = static_cast<uint32_t>(words[1]);
  }
  return cell;
}

constexpr Codec kPortable{encode_portable, decode_portable};

#if defined(__x86_64__)

__attribute__((target("bmi2"))) Key encode_bmi2(const Shape& shape, const Cell& cell) {
  ZREFINE_REQUIRE(fits(shape, cell));
  Key key = 0;
  for (int dim = 0; dim < shape.dims(); ++dim) key |= _pdep_u64(cell[dim], shape.mask(dim));
  return key;
}

__attribute__((target("bmi2"))) Cell decode_bmi2(const Shape& shape, Key key) {
  ZREFINE_REQUIRE(key <= shape.last_key());
  Cell cell{};
  for (int dim = 0; dim < shape.dims(); ++dim) {
    cell[dim] = static_cast<uint32_t>(_pext_u64(key, shape.mask(dim)));
  }
  return cell;
}

constexpr Codec kBmi2{encode_bmi2, decode_bmi2};

struct CpuidLeaf {
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
};

CpuidLeaf cpuid(unsigned number) {
  CpuidLeaf leaf;
  __get_cpuid_count(number, 0, &leaf.eax, &leaf.ebx, &leaf.ecx, &leaf.edx);
  return leaf;
}

const Codec* find_bmi2() { return (cpuid(7).ebx & bit_BMI2) != 0 ? &kBmi2 : nullptr; }

// Before Zen 3 (family 19h), AMD's cores and Hygon's run pdep in microcode, a bit at a time.
// Intel's are fast whatever their family number.
bool pdep_is_fast() {
  constexpr unsigned kZen3 = 0x19;
  const unsigned version = cpuid(1).eax;
  const unsigned family = ((version >> 8) & 0xf) + ((version >> 20) & 0xff);
  return cpuid(0).ebx == signature_INTEL_ebx || family >= kZen3;
}

#else

const Codec* find_bmi2() { return nullptr; }
bool pdep_is_fast() { return false; }

#endif

// Starts as a constant, so that another file's static initialiser may already encode.
const Codec* chosen = &kPortable;

__attribute__((constructor)) void choose_codec() {
  const Codec* bmi2 = find_bmi2();
  if (bmi2 != nullptr && pdep_is_fast()) chosen = bmi2;
}

}  // namespace

const Codec& portable_codec() { return kPortable; }
const Codec* bmi2_codec() { return find_bmi2(); }
const Codec& codec() { return *chosen; }

}  // namespace zrefine
