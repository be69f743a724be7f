// The part of Asio that is not templates.

#include <asio/impl/src.hpp>
