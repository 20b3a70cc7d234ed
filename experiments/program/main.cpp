#include <tandem/experiments/program/command_line.hpp>

int main(int argc, char** argv) { return tandem::experiments::command_line(argc, argv); }
