"""Prints the area of the facets that ParaView reads from a surface.vtk, and the integral of p over them."""
import sys

from paraview import servermanager, simple

sums = servermanager.Fetch(simple.IntegrateVariables(Input=simple.LegacyVTKReader(FileNames=[sys.argv[1]])))
print("sums", *(sums.GetCellData().GetArray(name).GetValue(0) for name in ("Area", "p")))
