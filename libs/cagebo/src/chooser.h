#pragma once

#include <memory>

#include "round.h"

namespace sonde::cagebo {

// The part of a method that picks points after the random start. It may keep what depends only on the
// setting.
class Chooser {
 public:
  virtual ~Chooser() = default;

  // Called once something has been observed. Random examples make up any shortfall.
  virtual void Choose(const Setting& setting, Round& round) = 0;
};

// A null chooser stays with random examples.
std::unique_ptr<search::Strategy> MakeChoosingStrategy(Setting setting, std::unique_ptr<Chooser> chooser);

// Throws InputError, naming the option, unless it is finite and at least `least`.
void RequireAtLeast(std::string_view name, double value, double least);

}  // namespace sonde::cagebo
