#include "sonde/core/random.h"

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde {
namespace {

// One step of SplitMix64: a bijection in which every input bit reaches every output bit.
std::uint64_t Mix(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

}  // namespace

Rng::Rng(std::uint64_t seed) : key_(seed) {
  for (std::uint64_t& word : state_) word = seed = Mix(seed);
}

Rng Rng::Stream(std::string_view purpose, std::uint64_t index) const {
  std::uint64_t key = Mix(Mix(key_) ^ purpose.size());
  for (const unsigned char letter : purpose) key = Mix(key ^ letter);
  return Rng(Mix(key ^ index));
}

std::ptrdiff_t Rng::Below(std::ptrdiff_t count) {
  if (count < 1) throw InputError(fmt::format("cannot draw one of {} things", count));
  return boost::random::uniform_int_distribution<std::ptrdiff_t>(0, count - 1)(*this);
}

double Rng::Normal() { return boost::random::normal_distribution<double>()(*this); }

double Rng::Gamma(double shape, double rate) {
  return boost::random::gamma_distribution<double>(shape, 1 / rate)(*this);
}

}  // namespace sonde
