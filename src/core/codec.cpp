#include "core/codec.h"

#if defined(__x86_64__)
#include <cpuid.h>
#include <immintrin.h>
#endif

namespace zrefine {
namespace {

// The portable codec halves runs of bits until each bit stands alone: runs of 32, 16, ... 1.
constexpr int kSteps = 5;

struct Spreading {
  /// masks[s] is where a coordinate's bits stand while they are in runs of 2^s.
  std::array<Key, kSteps + 1> masks{};
  /// shifts[s] parts the halves of a run of 2^(s+1); it is 0 where there is no upper half.
  std::array<int, kSteps> shifts{};
};

constexpr std::array<Spreading, kMaxDims> make_spreadings() {
  std::array<Spreading, kMaxDims> all{};
  for (int dims = 1; dims <= kMaxDims; ++dims) {
    const int bits = Shape(dims).bits();
    Spreading& spreading = all[dims - 1];
    for (int step = 0; step <= kSteps; ++step) {
      const int run = 1 << step;
      for (int bit = 0; bit < bits; ++bit) {
        spreading.masks[step] |= Key{1} << (bit / run * run * dims + bit % run);
      }
      if (run < bits) spreading.shifts[step] = run * (dims - 1);
    }
  }
  return all;
}

constexpr std::array<Spreading, kMaxDims> kSpreadings = make_spreadings();

Key encode_portable(const Shape& shape, const Cell& cell) {
  const Spreading& spreading = kSpreadings[shape.dims() - 1];
  Key key = 0;
  for (int dim = 0; dim < shape.dims(); ++dim) {
    Key word = cell[dim];
    for (int step = kSteps - 1; step >= 0; --step) {
      word = (word | word << spreading.shifts[step]) & spreading.masks[step];
    }
    key |= word << dim;
  }
  return key;
}

Cell decode_portable(const Shape& shape, Key key) {
  const Spreading& spreading = kSpreadings[shape.dims() - 1];
  Cell cell{};
  for (int dim = 0; dim < shape.dims(); ++dim) {
    Key word = (key >> dim) & spreading.masks[0];
    for (int step = 0; step < kSteps; ++step) {
      word = (word | word >> spreading.shifts[step]) & spreading.masks[step + 1];
    }
    cell[dim] = static_cast<uint32_t>(word);
  }
  return cell;
}

constexpr Codec kPortable{encode_portable, decode_portable};

#if defined(__x86_64__)

__attribute__((target("bmi2"))) Key encode_bmi2(const Shape& shape, const Cell& cell) {
  Key key = 0;
  for (int dim = 0; dim < shape.dims(); ++dim) key |= _pdep_u64(cell[dim], shape.mask(dim));
  return key;
}

__attribute__((target("bmi2"))) Cell decode_bmi2(const Shape& shape, Key key) {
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
