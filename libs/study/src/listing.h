#pragma once

#include <memory>
#include <string>
#include <vector>

#include "sonde/study/methods.h"

namespace sonde::study {

// A method's line in the list.
struct Listing {
  std::string name;
  std::unique_ptr<search::Strategy> (*make)(const Method&, const search::Task&,
                                            const search::StrategyOptions&);
  std::vector<search::Goal::Kind> goals;
  bool takes_constraints = false;
  // A method serves either the tasks that have examples or those that have none.
  bool takes_examples = false;
};

// Each family in its order of preference.
std::vector<Listing> OptimumMethods();
std::vector<Listing> SetMethods();
std::vector<Listing> BilevelMethods();
std::vector<Listing> ExampleMethods();

}  // namespace sonde::study
