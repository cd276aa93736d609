"""Prints what ParaView reads from an XDMF series: a line of time, x, y, z and rho for each cell."""
import sys

from paraview import servermanager, simple

reader = simple.XDMFReader(FileNames=[sys.argv[1]])
centres = simple.CellCenters(Input=reader)
for time in reader.TimestepValues:
    centres.UpdatePipeline(time)
    points = servermanager.Fetch(centres)
    if points.IsA("vtkMultiBlockDataSet"):
        points = points.GetBlock(0)
    rho = points.GetPointData().GetArray("rho")
    for n in range(points.GetNumberOfPoints()):
        print("cell", time, *points.GetPoint(n), rho.GetValue(n))
