#pragma once

#include "workspace.h"

namespace sonde::study {

// Throws InputError if the problem's command cannot be started. Remarks on variables that it would not get,
// and on templates that have been edited since the study's results were obtained.
void ReviewCommand(Workspace& workspace);

// Stores a checksum of each template, against which later reviews compare.
void RememberTemplates(Workspace& workspace);

}  // namespace sonde::study
