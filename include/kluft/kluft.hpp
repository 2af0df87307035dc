#pragma once

#include "kluft/app/session.hpp"
#include "kluft/core/errors.hpp"
#include "kluft/io/result.hpp"
#include "kluft/simulate.hpp"
