package gpu

// A laptop's drivers give a program the integrated GPU, unless it exports these.

// __declspec(dllexport) unsigned long NvOptimusEnablement = 1;
// __declspec(dllexport) int AmdPowerXpressRequestHighPerformance = 1;
import "C"
