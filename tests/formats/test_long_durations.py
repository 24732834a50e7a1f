import xlsxwriter

import asmdsl


def test_a_duration_of_a_day_or_more_is_no_date(tmp_path):
    """Before 3.1.3, openpyxl reads it as one."""
    hours = [1, 24, 36.5]
    with xlsxwriter.Workbook(path := tmp_path / "tasks.xlsx") as book:
        sheet, duration = book.add_worksheet(), book.add_format({"num_format": "[h]:mm:ss"})
        sheet.write_column(0, 0, ["Task", "glue", "cure", "age"])
        sheet.write(0, 1, "Time")
        sheet.write_column(1, 1, [count / 24 for count in hours], duration)
    assert [step.time / 3600 for step in asmdsl.load(path).steps] == hours
