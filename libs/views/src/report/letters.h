#pragma once

#include "report/json.h"
#include "report/subject.h"

namespace sonde::views {

// For each variable that is a sequence: what the model expects of the first output, on average, among the
// candidates that have each letter at each position. An array of Letters, as in types.d.ts.
OrderedJson LettersJson(const Subject& subject);

}  // namespace sonde::views
