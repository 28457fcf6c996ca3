global using EpiSweep.Shared.Statistics;
global using EpiSweep.Worker.Tests.Support;
global using static EpiSweep.Worker.Tests.Support.Models;
