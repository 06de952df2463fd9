"""The kernels that change a timetable."""
