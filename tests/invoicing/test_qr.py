from io import BytesIO

import zxingcpp
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from qrcode import QRCode

from invoicing.fiscal import qr

# Long runs of digits and of capitals are packed more tightly, so they change a code's size.
RUNS = st.one_of(
    st.text(alphabet, min_size=shortest, max_size=60)
    for alphabet, shortest in (("0123456789", 20), ("ABCDEF-%/", 20), ("abc?&=ñ€", 1))
)


@given(st.lists(RUNS, min_size=1, max_size=5).map("".join))
def test_a_code_reads_back_and_is_the_smallest_that_holds_its_text(text):
    picture = Image.open(BytesIO(qr.png(text)))

    read = zxingcpp.read_barcode(picture.convert("L"), zxingcpp.BarcodeFormat.QRCode)
    assert (read.bytes, read.ec_level) == (text.encode(), "M")
    fitted = QRCode(mask_pattern=0)
    fitted.add_data(text)
    assert picture.size == (len(fitted.get_matrix()) * 8,) * 2
    assert (read.position.top_left.x, read.position.top_left.y) == (32, 32)
