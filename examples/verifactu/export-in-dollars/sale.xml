<sf:RegistroAlta xmlns:sf="https://www2.agenciatributaria.gob.es/static_files/common/internet/dep/aplicaciones/es/aeat/tike/cont/ws/SuministroInformacion.xsd">
  <sf:IDVersion>1.0</sf:IDVersion>
  <sf:IDFactura>
    <sf:IDEmisorFactura>B00000026</sf:IDEmisorFactura>
    <sf:NumSerieFactura>F2026-000001</sf:NumSerieFactura>
    <sf:FechaExpedicionFactura>09-12-2026</sf:FechaExpedicionFactura>
  </sf:IDFactura>
  <sf:RefExterna>01a25b5a-b140-7661-9752-9d7500000001</sf:RefExterna>
  <sf:NombreRazonEmisor>Café de Ejemplo SL</sf:NombreRazonEmisor>
  <sf:TipoFactura>F1</sf:TipoFactura>
  <sf:DescripcionOperacion>Cafetera industrial</sf:DescripcionOperacion>
  <sf:Destinatarios>
    <sf:IDDestinatario>
      <sf:NombreRazon>Example Imports LLC</sf:NombreRazon>
      <sf:IDOtro>
        <sf:CodigoPais>US</sf:CodigoPais>
        <sf:IDType>04</sf:IDType>
        <sf:ID>12-3456789</sf:ID>
      </sf:IDOtro>
    </sf:IDDestinatario>
  </sf:Destinatarios>
  <sf:Desglose>
    <sf:DetalleDesglose>
      <sf:Impuesto>01</sf:Impuesto>
      <sf:ClaveRegimen>02</sf:ClaveRegimen>
      <sf:OperacionExenta>E2</sf:OperacionExenta>
      <sf:BaseImponibleOimporteNoSujeto>2207.77</sf:BaseImponibleOimporteNoSujeto>
    </sf:DetalleDesglose>
  </sf:Desglose>
  <sf:CuotaTotal>0.00</sf:CuotaTotal>
  <sf:ImporteTotal>2207.77</sf:ImporteTotal>
  <sf:Encadenamiento>
    <sf:PrimerRegistro>S</sf:PrimerRegistro>
  </sf:Encadenamiento>
  <sf:SistemaInformatico>
    <sf:NombreRazon>Productora de Ejemplo SL</sf:NombreRazon>
    <sf:NIF>B00000018</sf:NIF>
    <sf:NombreSistemaInformatico>Fiscal</sf:NombreSistemaInformatico>
    <sf:IdSistemaInformatico>FI</sf:IdSistemaInformatico>
    <sf:Version>1.0</sf:Version>
    <sf:NumeroInstalacion>01a25b51-8980-770d-a1b6-f54400000002/1</sf:NumeroInstalacion>
    <sf:TipoUsoPosibleSoloVerifactu>S</sf:TipoUsoPosibleSoloVerifactu>
    <sf:TipoUsoPosibleMultiOT>S</sf:TipoUsoPosibleMultiOT>
    <sf:IndicadorMultiplesOT>N</sf:IndicadorMultiplesOT>
  </sf:SistemaInformatico>
  <sf:FechaHoraHusoGenRegistro>2026-12-09T16:10:00+01:00</sf:FechaHoraHusoGenRegistro>
  <sf:TipoHuella>01</sf:TipoHuella>
  <sf:Huella>[signature of sale]</sf:Huella>
</sf:RegistroAlta>
