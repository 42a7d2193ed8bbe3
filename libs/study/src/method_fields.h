#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "sonde/study/methods.h"

namespace sonde::study {

// The fields of an options struct that can be set by name.
using Fields = std::vector<std::pair<std::string, std::variant<bool*, double*, Index*, std::string*>>>;

// Throws InputError for an option that is not among the fields, or is of another type.
void Assign(const Method& method, const Fields& fields);

}  // namespace sonde::study
