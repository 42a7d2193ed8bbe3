#pragma once

#include <gmock/gmock.h>

#include "sonde/core/errors.h"

// Expects the statement to throw an InputError whose message contains `text`.
#define EXPECT_REFUSED(statement, text) \
  EXPECT_THAT([&] { statement; }, ::testing::ThrowsMessage<::sonde::InputError>(::testing::HasSubstr(text)))
